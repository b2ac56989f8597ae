-- Extremes, medians and percentiles.
-- @include tables/people.sql

SELECT min(x), max(x), min(day), max(region), min(cost), max(x / y), min(ln(y)), max(sqrt(x)) FROM t;

SELECT site, median(x), percentile(age, array(0.1, 0.25, 1)), min(id) FROM t WHERE smoker
  GROUP BY site;

SELECT region, max(age), percentile_disc(0.25) WITHIN GROUP (ORDER BY age DESC) FROM t
  GROUP BY region;

SELECT site, smoker, min(age) FILTER (WHERE age > 70) FROM t GROUP BY site, smoker;
