-- Under --min-group a plan is padded to coarse sizes. The rule here withholds nothing but groups
-- of no rows, so each answer is plain Spark's.
-- @notice Small groups are withheld

-- @table t public=id,site,label,w minGroup=1
SELECT id, int(id % 5) AS site, elt(int(id % 3) + 1, 'a', 'bb', 'ccc') AS label, id / 8 + 1 AS w,
  pmod(hash(id), 50) + 100 AS x, (pmod(hash(id, 1), 64) + 8) / 8 AS y, id % 3 = 0 AS b,
  date_add(DATE'2020-01-01', int(pmod(hash(id, 2), 30))) AS day
FROM range(70);

-- @table u public=id
SELECT id * 3 AS id, id + 7 AS z FROM range(30);

SELECT count(*), sum(x), avg(ln(y)), stddev(x / y), sum(w * x), max(x), median(y), min(label) FROM t WHERE id < 13;

SELECT site, count(*), sum(sqrt(y) * w), max(day), variance(x) FROM t WHERE id % 4 > 0 AND x > 105 GROUP BY site;

SELECT site, b, median(x), max(label) FROM t WHERE id > 9 AND y > 1 GROUP BY site, b ORDER BY site DESC, b;

SELECT dayofweek(day), count(*) FROM t WHERE site = 1 GROUP BY 1;

SELECT site, avg(x / y) AS m FROM t WHERE id <> 5 GROUP BY site ORDER BY m DESC LIMIT 3;

SELECT site, b, sum(x) AS s FROM t GROUP BY site, b HAVING s > 500 ORDER BY s, site, b LIMIT 4 OFFSET 1;

SELECT site, sum(x * z), count(DISTINCT b) FROM t JOIN u USING (id) GROUP BY site;

SELECT count(*), sum(x) FROM t LEFT SEMI JOIN u ON t.id = u.id AND z > y * 3;

SELECT count(*), sum(x) FROM t WHERE id > 3 AND ln(x) > (SELECT avg(ln(x)) FROM t WHERE site = 2);

SELECT sum(x), (SELECT sum(x) FROM t WHERE site = 2 GROUP BY site), (SELECT sum(x) FROM t WHERE site = 9 GROUP BY site),
  (SELECT sum(x) AS s FROM t GROUP BY site ORDER BY s LIMIT 1)
FROM t;
