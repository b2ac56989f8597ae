-- Unions and joins of several owners' tables.
-- @include tables/people.sql

SELECT region, count(*), sum(x), max(x)
  FROM (SELECT region, x FROM t WHERE smoker UNION ALL SELECT region, x FROM u) GROUP BY region;

SELECT site, corr(t.x, u.x), count_if(t.region = u.region) FROM t JOIN u USING (id) GROUP BY site;

SELECT t.id, u.id, t.age, u.x, u.region FROM t FULL JOIN u ON t.id = u.id;

SELECT t.id, u.x FROM t LEFT JOIN u ON t.id = u.id AND u.x > 500;

SELECT count(*), count(a.id), sum(b.x) FROM (SELECT * FROM t WHERE smoker) a RIGHT
  JOIN u b ON a.id = b.id;

SELECT count(*) FROM t LEFT ANTI JOIN u ON t.id = u.id AND u.x > t.x * 8;

SELECT label, sum(x * weight) FROM t JOIN VALUES (0, 'a', 1.5), (1, 'b', 2),
  (2, 'a', NULL) v(site, label, weight) USING (site) GROUP BY label;

SELECT * FROM VALUES (2, 'b'), (1, 'a') ORDER BY 1;
