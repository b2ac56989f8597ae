-- Synthetic tables with NULLs and every kind of column.

-- @table t public=id,site category=region
SELECT id, int(id % 4) AS site, int(pmod(hash(id, 1), 80)) AS age,
  if(id % 7 = 0, NULL, cast(pmod(hash(id, 2), 100000) / 100 - 200 AS DECIMAL(9, 2))) AS cost,
  if(id % 11 = 0, NULL, pmod(hash(id, 3), 4096) / 16 - 20) AS x,
  (pmod(hash(id, 4), 1000) + 1) / 8 AS y,
  if(id % 13 = 0, NULL, id % 3 = 0) AS smoker,
  if(id % 17 = 0, NULL, elt(int(pmod(hash(id, 5), 3)) + 1, 'north', 'south', 'Süd')) AS region,
  concat('n', pmod(hash(id, 6), 9)) AS name, concat('n', pmod(hash(id, 7), 9)) AS alias,
  date_add(DATE'2019-12-01', int(pmod(hash(id, 8), 900))) AS day,
  timestamp_seconds(1600000000 + pmod(hash(id, 9), 50000000)) AS seen
FROM range(120);

-- @table u public=id category=region
SELECT id * 2 AS id, pmod(hash(id, 10), 5000) / 4 AS x, elt(int(id % 2) + 1, 'east', 'south') AS region
FROM range(40, 80);

-- @table nothing public=id
SELECT id, id * 2 AS x FROM range(0);
