-- Sums, means and moments.
-- @include tables/people.sql

SELECT sum(x * y) FROM t;

SELECT count(*), count(x), sum(cost), avg(cost), avg(x), sum(age), sum(site), max(site) FROM t;

SELECT site, count(*), avg(x), stddev(x), corr(age, ln(1 + y)), sum(x / (1 + age)) FROM t
  WHERE age >= 18 AND y < 100 GROUP BY site ORDER BY site;

SELECT var_pop(x), var_samp(x), stddev_pop(y), covar_pop(x, y), covar_samp(x, y), skewness(x),
  kurtosis(x) FROM t;

SELECT count_if(smoker), bool_and(age < 90), bool_or(age > 90), every(smoker),
  sum(x) FILTER (WHERE smoker), count(*) FILTER (WHERE site = 1) FROM t;

SELECT count(*), sum(x), avg(x) FROM t WHERE age > 1000;

SELECT site, sum(x) FROM t WHERE site > 1 AND age > 77 GROUP BY site;

SELECT count(*), sum(x), max(x) FROM nothing;

SELECT id, count(*) FROM nothing GROUP BY id;
