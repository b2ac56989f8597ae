-- --min-group counts an owner's rows, however often a join on secret keys repeats them.
-- @notice Small groups are withheld

-- Team 0 is one person, with thirty visits.
-- @table person public=id unique=k minGroup=3
SELECT id, id AS k, if(id = 0, 0, id % 2 + 1) AS team, id % 9 AS pay, concat('town ', least(id, 2 + id % 2)) AS town FROM range(100);

-- @table visit
SELECT if(id < 30, 0, id % 120) AS k FROM range(3000);

-- @plan SecureLookupJoin
SELECT team, count(*), sum(pay) FROM visit JOIN person USING (k) GROUP BY team;
-- @expect
SELECT team, count(*), sum(pay) FROM visit JOIN person USING (k) WHERE team > 0 GROUP BY team;

-- A condition on public values still narrows an aggregate after they have moved.
SELECT sum(w) AS one FROM visit JOIN (SELECT k, -if(id = 7, id, 0) AS w FROM person) USING (k);
-- @expect
SELECT bigint(NULL) AS one;

-- @plan SecureSortGroup
SELECT town, sum(pay), sum(if(id = 7, pay, 0)) AS one FROM person GROUP BY town;
-- @expect
SELECT town, sum(pay), bigint(NULL) AS one FROM person GROUP BY town HAVING count(*) >= 3;
