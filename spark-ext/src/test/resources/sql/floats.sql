-- Each operation on FLOATs is rounded, as in Spark.

-- @table f public=id,w
SELECT id, float(if(id < 37, (id - 12) / 10, elt(int(id) - 36, 'NaN', '16777216', NULL))) AS f,
  float((id % 7 + 1) / 10) AS g, float(id / 100) AS w, cast(id / 10 AS DECIMAL(3, 1)) AS c
FROM range(40);

SELECT id, f * 10 >= 7, f * 10 = id - 12, floor(f * 10), ceil(f * 10), int(f * 10), round(f * 5),
  f + g, f + 1 - 1 = f, f * g - w, round(f, 1) = f, round(g * 3, 1) >= 0.9, f % g + 0F,
  pmod(f * 1e-9F, g), cast(g * 100 AS DECIMAL(12, 8)), float(c) * 10 >= id, float(c / 3) + g,
  f * 3e37F, g * 1e-44F, g * (w + 0.1F), g / 7 >= 0.1, g = float(0.7), g IN (0.1F + 0.2F, 0.7)
  FROM f;

SELECT round(g * g, 1) * 10, count_if(g * 10 >= 7), sum(g * 10), max(g + w) FROM f GROUP BY 1;
