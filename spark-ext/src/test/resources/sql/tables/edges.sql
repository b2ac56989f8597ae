-- Synthetic tables: e has the edges of each type, and s a small trial.

-- @table e public=id allowPaper
SELECT id, double(x) AS x, double(y) AS y, n FROM VALUES
  (1, '0', '0', 0L), (2, '-2', '3', -7L), (3, '0.375', '-0.5', 9007199254740993L), (4, NULL, '1', 5L),
  (5, 'NaN', '2', NULL), (6, 'Infinity', '-1', 300L), (7, '-Infinity', '2.5', -129L),
  (8, '800', '150', 1L), (9, '-1', 'Infinity', 2L), (10, '2.5', NULL, 3L) v(id, x, y, n);

-- @table s public=id,site category=arm
SELECT id, (pmod(hash(id), 400) + 1) / 8 AS x, pmod(hash(id, 1), 100) / 4 + id % 3 AS y, id % 2 = 0 AS flag,
  elt(int(id % 3) + 1, 'a', 'b', 'c') AS arm, elt(int(pmod(hash(id, 2), 2)) + 1, 'p', 'q') AS site
FROM range(60);
