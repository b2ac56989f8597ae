-- Outside UTC, a function is right or is refused by name.
-- @set spark.sql.session.timeZone=Europe/Berlin
-- @include tables/times.sql

SELECT id, hour(p), weekofyear(p), add_months(d, n), trunc(d, 'MM'), unix_timestamp(a),
  unix_timestamp(p), bigint(a), timestamp_seconds(n), bigint(q - p), p + INTERVAL 1 MONTH,
  timestampadd(DAY, n, p), dayname(d) FROM t;

-- @refused hour
-- @refused timeZone=UTC
SELECT id, hour(a) FROM t;

-- @refused weekofyear
-- @refused timeZone=UTC
SELECT id, weekofyear(a) FROM t;

-- @refused timestampdiff
-- @refused timeZone=UTC
SELECT id, timestampdiff(HOUR, a, b) FROM t;

-- @refused timestampadd
-- @refused timeZone=UTC
SELECT id, timestampadd(DAY, 1, a) FROM t;

-- @refused months_between
-- @refused timeZone=UTC
SELECT id, months_between(a, b) FROM t;

-- @refused date_trunc
-- @refused timeZone=UTC
SELECT id, date_trunc('month', d) FROM t;

-- @refused unix_timestamp
-- @refused timeZone=UTC
SELECT id, unix_timestamp(d) FROM t;

-- @refused from_unixtime
-- @refused timeZone=UTC
SELECT id, from_unixtime(n * 100000, 'HH') FROM t;

-- @refused date_format
-- @refused timeZone=UTC
SELECT id, date_format(a, 'HH') FROM t;
