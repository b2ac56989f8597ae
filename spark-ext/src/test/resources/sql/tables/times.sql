-- Every pair of these times: month ends, leap days, weeks across years, and around 1970.

-- @table t public=id
WITH times AS (SELECT k, timestamp(t) AS t FROM VALUES
  (0, '2024-02-29 04:30:00'), (1, '2024-01-31 10:00:00.5'), (2, '2024-03-01 09:00:00'),
  (3, '2023-02-28 23:59:59.999999'), (4, '1969-12-31 23:59:58.25'), (5, '1970-01-01 00:00:00'),
  (6, '1960-02-29 12:00:01'), (7, '2021-01-03 10:00:00.5'), (8, '2018-12-31 00:00:00'),
  (9, '2000-04-30 04:30:00'), (10, NULL) v(k, t))
SELECT x.k * 11 + y.k AS id, x.t AS a, y.t AS b, date(x.t) AS d, date(y.t) AS e,
  cast(x.t AS TIMESTAMP_NTZ) AS p, cast(y.t AS TIMESTAMP_NTZ) AS q,
  nullif((y.k - 5) * (x.k + 1), 6) AS n, (unix_micros(x.t) + y.k) / 1e6 AS s
FROM times x, times y;
