-- ORDER BY on whole tables. Up to 128 rows are ranked by pairs, and more by the radix sort.
-- @include tables/people.sql

-- @table long public=id category=c
SELECT id, if(id % 9 = 0, NULL, int(pmod(hash(id), 13)) - 6) AS k, id % 2 = 0 AS b,
  elt(int(pmod(hash(id, 1), 3)) + 1, 'b', 'B', 'é') AS c, id * 1000003 AS y
FROM range(300);

-- @table odd public=id
SELECT * FROM VALUES (1, 'a', double('NaN')), (2, '', double('-Infinity')), (3, 'ab', 0.5D), (4, 'a\u0000', -0.25D),
  (5, NULL, NULL), (6, 'é', double('Infinity')), (7, 'B', 0D), (8, 'a\u0001', 1e10D), (9, 'abc', -1e10D) AS v(id, s, d);

-- @plan SecureSort
SELECT id, k, y FROM long ORDER BY k DESC NULLS FIRST, id;

SELECT y FROM long WHERE b ORDER BY c DESC, k NULLS LAST, id LIMIT 20 OFFSET 7;

-- Ties follow the input's rows, and not an earlier secret order.
SELECT id FROM (SELECT * FROM long ORDER BY k DESC, id LIMIT 300) ORDER BY b;
-- @expect
SELECT id FROM long ORDER BY b, id;

SELECT id FROM odd ORDER BY s;

SELECT id FROM odd ORDER BY d DESC;

SELECT name, cost FROM t WHERE age > 20 ORDER BY name DESC, smoker, day, id;

SELECT id FROM t ORDER BY x / y DESC NULLS LAST, id LIMIT 5;

SELECT x FROM nothing ORDER BY x;
