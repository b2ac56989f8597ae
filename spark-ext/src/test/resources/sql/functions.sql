-- Each function on zeros, NaN, the infinities and NULL.
-- @include tables/edges.sql

SELECT id, pow(x, y), pow(x, 3), cbrt(x), log(y, x), log2(x), log10(x), log1p(x), expm1(x), exp(x),
  hypot(x, y) FROM e;

SELECT id, sin(x), cos(x), tan(x), cot(x), sec(x), csc(x), degrees(x), radians(x), sinh(x),
  cosh(x), tanh(x) FROM e;

SELECT id, asin(x), acos(x), atan(x), atan2(x, y) FROM e;

SELECT id, abs(x), sign(x), least(x, y), greatest(x, y, 1), floor(x), ceil(x), round(x, 2), x % y,
  n div 2, n % 4, pmod(n, 4) FROM e;

SELECT id, int(x), tinyint(n), float(x), cast(x AS DECIMAL(4, 2)), boolean(n), isnan(x),
  nanvl(x, y), x < y, x = y FROM e;

SELECT id, sec_linear(x, 2, y, -1, 0.5), sec_mul(x, y, x), sec_div(x, y), sec_compare(x, y),
  sec_exp(y), sec_exp(y, 2), sec_log(x), sec_log(x, 10), sec_pow(x, 2, y, -1), sec_sin(x),
  sec_cos(x) FROM e;

SELECT id div 2, sum(x), avg(y), stddev(x), min(x), max(x), median(y) FROM e GROUP BY 1;

SELECT sum(ln(x)), avg(sqrt(x)) FROM e WHERE x > 0 AND x < 1000;

SELECT arm, regr_count(y, x), regr_avgx(y, x), regr_avgy(y, x), regr_sxx(y, x), regr_syy(y, x),
  regr_sxy(y, x), regr_slope(y, x), regr_intercept(y, x), regr_r2(y, x), min(site) FROM s
  GROUP BY arm;

SELECT sec_product(x - 20.0625) p, sec_geomean(x) g, sec_ols(y, x).coef[1] b,
  sec_ols(y, x, 2 * x) singular FROM s;
-- @expect
SELECT reduce(collect_list(x - 20.0625), 1D, (a, b) -> a * b) p, exp(avg(ln(x))) g,
  regr_slope(y, x) b, NULL singular FROM s;

-- Any function of one listed value is looked up, also through arrays and lambdas.
SELECT id, split(concat(arm, '-z'), '-')[0], lpad(arm, 3, '*'), exists(array('a', 'c'), v -> v = arm),
  aggregate(array(1, 2, 3), 0, (sum, v) -> sum + if(flag, v, -v)), nvl2(arm, 1, 0)
FROM s;
