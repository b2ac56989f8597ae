-- Secret orders, WITH, and subqueries.
-- @include tables/people.sql

SELECT region, avg(x) AS m FROM t GROUP BY region ORDER BY m DESC LIMIT 2;

SELECT site, floor(age / 20) AS band, count(*) AS n FROM t GROUP BY 1, 2 ORDER BY site DESC, n, band;

WITH s AS (SELECT site, sum(x) AS total FROM t GROUP BY site) SELECT site,
  total / (SELECT sum(total) FROM s) FROM s WHERE total > (SELECT min(total) FROM s);

SELECT count(*) FROM t WHERE x > (SELECT avg(x) FROM t);

SELECT count(*), sum(x) FROM (SELECT x, x - (SELECT avg(x) FROM t) AS unread FROM t);

SELECT count(*) FROM t WHERE region = (SELECT region FROM t GROUP BY 1 ORDER BY sum(y) DESC LIMIT 1);

SELECT id FROM t WHERE smoker AND site IN (SELECT site FROM t GROUP BY site HAVING avg(age) > 39);

SELECT id FROM t WHERE x / y = (SELECT max(x / y) FROM t);

SELECT n, count(*) FROM (SELECT floor(age / 4), count(*) AS n FROM t GROUP BY 1) GROUP BY n
  ORDER BY n;

-- A plain WITH clause is read from a secure part, a plain part and a plain subquery.
WITH w AS (SELECT id AS site, id * 10 AS weight FROM range(3)),
  doubled AS (SELECT a.site, a.weight + b.weight AS weight FROM w a JOIN w b USING (site))
SELECT site, sum(x * weight), max(age + (SELECT max(weight) FROM w))
FROM t JOIN doubled USING (site) WHERE site IN (SELECT site FROM w) GROUP BY site;

WITH s AS (SELECT site, avg(age) AS mean FROM t GROUP BY site)
SELECT a.site, a.mean - b.mean FROM s a JOIN s b ON a.site = b.site + 1;

SELECT count(*) FROM t JOIN u ON t.id = u.id AND t.x + u.x > (SELECT avg(x) FROM u);

SELECT id FROM t WHERE site IN (SELECT site FROM t WHERE id IN (SELECT id FROM u WHERE x > 1100))
ORDER BY id * (SELECT count(*) FROM range(2)) DESC LIMIT 4;
