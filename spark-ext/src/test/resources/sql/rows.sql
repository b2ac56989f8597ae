-- Row-level output, with filters, public orders and limits.
-- @include tables/people.sql

SELECT * FROM t;

SELECT id, x + y, x - y, x * y, x / y, exp(x / 50), ln(x), sqrt(x), cost / age FROM t WHERE smoker
  ORDER BY id DESC;

SELECT id, x BETWEEN 0 AND 50, x IS NULL OR NOT smoker, age IN (1, 2, 30, NULL),
  nullif(site, age % 4), coalesce(x, y),
  CASE WHEN age < 20 THEN 'young' WHEN age < 60 THEN region END FROM t ORDER BY site, id;

SELECT id FROM t WHERE name = alias OR name IN ('n1', 'other') OR region LIKE 'S%' OR upper(region)
  = 'NORTH';

SELECT year(day), month(day), day + 30, datediff(day, DATE'2020-01-01'),
  seen > TIMESTAMP'2021-06-01 12:00:00', seen + INTERVAL 2 HOURS, year(seen) FROM t
  WHERE day < DATE'2021-01-01' + INTERVAL 3 MONTHS;

SELECT id, age FROM t WHERE age > 40 ORDER BY id LIMIT 5 OFFSET 2;

SELECT id, age FROM t ORDER BY id DESC LIMIT 3;

SELECT * FROM nothing;
