-- Joins on secret keys. The tables are long enough that a sort costs less than all pairs.

-- @table visit public=id,site category=ward
SELECT id, id % 2 AS site, if(id % 10 = 0, NULL, int(pmod(hash(id), 1000))) AS k, pmod(hash(id, 1), 50) + 1 AS x,
  elt(int(id % 3) + 1, 'a', 'b', 'c') AS ward
FROM range(1600);

-- A unique key may repeat NULL.
-- @table person public=id unique=k category=ward
SELECT id, if(id % 50 = 0, NULL, cast(id + 200 AS DECIMAL(8, 1))) AS k, nullif(id % 7, 0) + 10 AS y, id % 4 = 0 AS b,
  elt(int(id % 2) + 1, 'c', 'a') AS ward
FROM range(800);

-- @table claim public=id,site
SELECT id, id % 2 AS site, if(id % 40 = 0, NULL, pmod(hash(id, 2), 1020)) AS k, id % 60 AS z, id / 10 AS d
FROM range(700);

-- @table few public=id
SELECT id, id * 9 AS z FROM range(5);

-- The keys differ in type and scale, and the categories in their lists.
-- @plan SecureLookupJoin
SELECT p.ward, count(*), sum(x * y), avg(ln(y)) FROM visit v JOIN person p ON v.k = p.k AND v.ward = p.ward WHERE NOT b GROUP BY 1;

SELECT v.id, p.id, y FROM visit v LEFT JOIN person p ON v.k = p.k AND x > y;

SELECT count(*), count(x), count(y), sum(x), sum(y) FROM visit v FULL JOIN person p ON v.k = p.k AND x > y;

-- @plan SecureExpandingJoin
SELECT v.id, c.id, x + z FROM visit v JOIN claim c ON v.k = c.k AND v.site = c.site + 0 * z AND x < z;

SELECT c.id FROM claim c LEFT ANTI JOIN visit v ON v.k <=> c.k;

SELECT count(*), sum(x) FROM visit WHERE k IN (SELECT k FROM claim WHERE z > 30);

-- @plan SecureExpandingJoin
SELECT count(*), count(z), sum(x) FROM claim c RIGHT JOIN visit v ON c.k = v.k;

-- Doubles that were computed from binary ones match where Spark's rounded ones do.
-- @plan SecureLookupJoin
SELECT count(*) FROM visit WHERE k IN (SELECT d * 10 FROM claim);

-- With no equality, all pairs are tested.
SELECT count(*), sum(x) FROM visit JOIN few ON x BETWEEN z AND z + 3;
