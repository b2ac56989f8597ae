-- GROUP BY and DISTINCT on keys that have no short list of values.
-- @include tables/people.sql

-- @table long public=id,site
SELECT id, id % 3 AS site, if(id % 9 = 0, NULL, pmod(hash(id), 40) * 200) AS k, pmod(hash(id, 1), 7) + 1 AS x
FROM range(200);

-- @plan SecureSortGroup
SELECT k, count(*), sum(x), variance(x), max(x) FROM long WHERE id > 3 AND x < 7 GROUP BY k;

SELECT name, count(cost), avg(cost), corr(x, y), bool_or(smoker), min(day), max(region) FROM t GROUP BY name;

SELECT site, name, median(age), percentile(x, array(0.1, 0.9)), count(DISTINCT smoker) FROM t WHERE age > 9 GROUP BY site, name;

-- The rows that stand for no group stay within their bounds, or ln would wrap there.
SELECT name, ln(avg(y)) AS m FROM t WHERE smoker GROUP BY name HAVING count(*) > 2 ORDER BY m DESC LIMIT 3;

SELECT DISTINCT name, alias FROM t;

-- @plan SecureDistinct
SELECT region, count(DISTINCT name), sum(DISTINCT cost), count(DISTINCT name, alias) FILTER (WHERE smoker) FROM t GROUP BY region;

SELECT n, count(*) FROM (SELECT x / y > 1, cost, count(*) AS n FROM t GROUP BY 1, 2) GROUP BY n;

SELECT x / 3, count(*) FROM t GROUP BY 1;

SELECT b.name, count(*) FROM t a LEFT JOIN t b ON a.id = b.id + 1 GROUP BY b.name;

SELECT x * 10000, count(*), max(x) FROM nothing GROUP BY 1;
