package io.twofold.protocols.aggregate;

import static io.twofold.protocols.aggregate.Sample.DIGITS;
import static io.twofold.protocols.aggregate.Sample.over;
import static java.math.BigDecimal.ONE;
import static org.assertj.core.api.Assertions.assertThat;

import ch.obermuhlner.math.big.BigDecimalMath;
import io.twofold.protocols.Profile;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.GroupBy;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each aggregate of one or two numbers, against its definition in arbitrary precision. */
class AggregateTest {
  /** A sum of inexact terms is shown to 44 bits. */
  private static final double NOISY = 1e-13;

  private interface Secure {
    Aggregate of(Summation rows, Num y, Num x, Bit wanted);
  }

  /**
   * @param paired whether a NULL x drops the row
   * @param flagged what plain Spark gives for each of {@link #FLAGGED}
   */
  private record Case(
      String name,
      boolean paired,
      Secure secure,
      BiFunction<Sample, Sample, BigDecimal> exact,
      String flagged) {
    GroupBy.Query query(UnaryOperator<Num> first) {
      return (rows, in) -> secure.of(rows, first.apply(in.get(0)), in.get(1), Bit.TRUE);
    }

    String expected(List<List<String>> rows, UnaryOperator<BigDecimal> first) {
      List<List<String>> known =
          rows.stream().filter(row -> !row.subList(0, paired ? 2 : 1).contains("NULL")).toList();
      if (known.isEmpty()) {
        return name.equals("regr_count") ? "0" : "NULL";
      }
      try {
        return exact
            .apply(Sample.of(known, 0).map(first), Sample.of(known, paired ? 1 : 0))
            .toString();
      } catch (ArithmeticException undefined) {
        return "NULL";
      } catch (IllegalArgumentException outOfDomain) {
        return "NaN";
      }
    }

    @Override
    public String toString() {
      return name;
    }
  }

  private static final List<String> FLAGGED =
      List.of(
          "NaN 1, 2 3",
          "1 NaN, 2 3",
          "NaN 1, 2 1",
          "1 NaN, 1 3",
          "Infinity 1",
          "Infinity 1, 1 3",
          "-Infinity 1, Infinity 3",
          "-Infinity 1, 0 3");

  static Stream<Case> cases() {
    return Stream.of(sums(), spreads(), regressions()).flatMap(Function.identity());
  }

  private static Stream<Case> sums() {
    return Stream.of(
        new Case(
            "sum",
            false,
            (r, y, x, w) -> Sums.sum(r, y, w),
            (y, x) -> y.sum(),
            "NaN 3 NaN 2 Infinity Infinity NaN -Infinity"),
        new Case(
            "avg",
            false,
            (r, y, x, w) -> Sums.mean(r, y, w),
            (y, x) -> y.mean(),
            "NaN 1.5 NaN 1 Infinity Infinity NaN -Infinity"),
        new Case(
            "product",
            false,
            (r, y, x, w) -> Sums.product(r, y, w),
            (y, x) -> y.product(),
            "NaN 2 NaN 1 Infinity Infinity -Infinity NaN"),
        new Case(
            "geomean",
            false,
            (r, y, x, w) -> Sums.geometricMean(r, y, w),
            (y, x) -> geometricMean(y),
            "NaN 1.414213562373095 NaN 1 Infinity Infinity NaN NaN"));
  }

  private static BigDecimal geometricMean(Sample y) {
    if (y.values().stream().anyMatch(value -> value.signum() < 0)) {
      throw new IllegalArgumentException();
    }
    BigDecimal product = y.product().round(DIGITS);
    return product.signum() == 0
        ? product
        : BigDecimalMath.pow(product, over(ONE, y.n()), MathContext.DECIMAL128);
  }

  private static Stream<Case> spreads() {
    return Stream.of(
        new Case(
            "var_pop",
            false,
            (r, y, x, w) -> Spread.variance(r, y, w, Spread.Of.POPULATION),
            (y, x) -> y.moment(2),
            "NaN 0.25 NaN 0 NaN NaN NaN NaN"),
        new Case(
            "stddev",
            false,
            (r, y, x, w) -> Spread.standardDeviation(r, y, w, Spread.Of.SAMPLE),
            (y, x) -> y.variance().sqrt(DIGITS),
            "NaN 0.70710678118654752 NaN 0 NULL NaN NaN NaN"),
        new Case(
            "covar_samp",
            true,
            (r, y, x, w) -> Spread.covariance(r, y, x, w, Spread.Of.SAMPLE),
            (y, x) -> over(y.comoment(x), y.n().subtract(ONE)),
            "NaN NaN NaN NaN NULL NaN NaN NaN"),
        new Case(
            "corr",
            true,
            Spread::correlation,
            (y, x) -> over(y.comoment(x), y.comoment(y).multiply(x.comoment(x)).sqrt(DIGITS)),
            "NaN NaN NULL NULL NULL NaN NaN NaN"),
        new Case(
            "skewness",
            false,
            (r, y, x, w) -> Spread.skewness(r, y, w),
            (y, x) -> over(y.moment(3), y.moment(2).pow(3).sqrt(DIGITS)),
            "NaN 0 NaN NULL NaN NaN NaN NaN"),
        new Case(
            "kurtosis",
            false,
            (r, y, x, w) -> Spread.kurtosis(r, y, w),
            (y, x) -> over(y.moment(4), y.moment(2).pow(2)).subtract(BigDecimal.valueOf(3)),
            "NaN -2 NaN NULL NaN NaN NaN NaN"));
  }

  private static Stream<Case> regressions() {
    return Stream.of(
        new Case("regr_count", true, Regression::count, (y, x) -> y.n(), "2 2 2 2 1 2 2 2"),
        new Case("regr_avgx", true, Regression::avgx, (y, x) -> x.mean(), "2 NaN 1 NaN 1 2 2 2"),
        new Case(
            "regr_avgy",
            true,
            Regression::avgy,
            (y, x) -> y.mean(),
            "NaN 1.5 NaN 1 Infinity Infinity NaN -Infinity"),
        new Case("regr_sxx", true, Regression::sxx, (y, x) -> x.comoment(x), "2 NaN 0 NaN 0 2 2 2"),
        new Case(
            "regr_syy",
            true,
            Regression::syy,
            (y, x) -> y.comoment(y),
            "NaN 0.5 NaN 0 NaN NaN NaN NaN"),
        new Case(
            "regr_sxy", true, Regression::sxy, Sample::comoment, "NaN NaN NaN NaN NaN NaN NaN NaN"),
        new Case(
            "regr_slope",
            true,
            Regression::slope,
            AggregateTest::slope,
            "NaN NaN NULL NaN NULL NaN NaN NaN"),
        new Case(
            "regr_intercept",
            true,
            Regression::intercept,
            (y, x) -> Sample.settled(y.mean().subtract(slope(y, x).multiply(x.mean()))),
            "NaN NaN NULL NaN NULL NaN NaN NaN"),
        new Case(
            "regr_r2", true, Regression::r2, AggregateTest::r2, "NaN NaN NULL 1 NULL NaN NaN NaN"));
  }

  private static BigDecimal slope(Sample y, Sample x) {
    return over(y.comoment(x), x.comoment(x));
  }

  private static BigDecimal r2(Sample y, Sample x) {
    BigDecimal explained = slope(y, x).multiply(y.comoment(x));
    return y.comoment(y).signum() == 0 ? ONE : over(explained, y.comoment(y));
  }

  private static List<List<String>> drawn(Random random, int rows, int offset) {
    Supplier<String> cell =
        () ->
            random.nextInt(10) == 0
                ? "NULL"
                : BigDecimal.valueOf(random.nextInt(2_000_000) + 1000L * offset, 3).toString();
    return Stream.generate(() -> List.of(cell.get(), cell.get())).limit(rows).toList();
  }

  private static List<List<List<String>>> groups() {
    Random random = new Random(7);
    Stream<String> edges =
        Stream.of(
            "",
            "NULL 1, NULL NULL",
            "5 NULL",
            "-2.5 4",
            "3 2, 3 2, 3 2",
            "7 1, 7 5, 7 NULL",
            "1 2, 4 2",
            "0 0, 9 1, 2 5");
    return Stream.concat(
            edges.map(Cells::rows),
            Stream.of(
                drawn(random, 40, -1000), drawn(random, 30, 1), drawn(random, 20, 1_000_000_000)))
        .toList();
  }

  private static double allowed(Case aggregate) {
    return List.of("product", "geomean").contains(aggregate.name) ? NOISY : Cells.LAST_PLACE;
  }

  @ParameterizedTest
  @MethodSource("cases")
  void isRightInSecretGroupsWithNullsNoRowsNanAndInfinities(Case aggregate) {
    List<List<List<String>>> groups = new ArrayList<>(groups());
    List<String> expected =
        new ArrayList<>(groups.stream().map(rows -> aggregate.expected(rows, y -> y)).toList());
    FLAGGED.stream().map(Cells::rows).forEach(groups::add);
    expected.addAll(List.of(aggregate.flagged.split(" ")));
    GroupBy groupBy = new GroupBy(Profile.SEALED, Supply.SHAPED, GroupBy.Keys.SECRET, groups);
    Cells.assertAgree(
        aggregate, flat(groupBy.run(aggregate.query(y -> y))), expected, allowed(aggregate));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void isRightInPublicGroupsUnderThePaperProfileOnAGeneralStock(Case aggregate) {
    List<String> expected =
        groups().stream().map(rows -> aggregate.expected(rows, y -> y)).toList();
    GroupBy groupBy = new GroupBy(Profile.PAPER, Supply.GENERAL, GroupBy.Keys.PUBLIC, groups());
    Cells.assertAgree(
        aggregate, flat(groupBy.run(aggregate.query(y -> y))), expected, allowed(aggregate));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void isRightOverAWholeTableOfPublicSize(Case aggregate) {
    for (String table : List.of("4.5 -1", "1.25 3, 900 -2, 17 8.5, 0.01 0")) {
      List<List<String>> rows = Cells.rows(table);
      List<String> expected = List.of(aggregate.expected(rows, y -> y));
      Cells.assertAgree(
          aggregate, GroupBy.whole(rows, aggregate.query(y -> y)), expected, allowed(aggregate));
    }
  }

  /**
   * A constant column must have no spread at all, though each of its cube roots has its own noise.
   */
  @ParameterizedTest
  @MethodSource("cases")
  void isRightOnInexactTerms(Case aggregate) {
    List<List<List<String>>> groups =
        List.of(
            List.of(),
            Cells.rows("3 1, 3 2, 3 7"),
            drawn(new Random(3), 25, -1000),
            drawn(new Random(4), 25, 1));
    UnaryOperator<BigDecimal> cubeRoot =
        y ->
            BigDecimalMath.root(y.abs(), BigDecimal.valueOf(3), MathContext.DECIMAL128)
                .multiply(BigDecimal.valueOf(y.signum()));
    List<String> expected =
        groups.stream().map(rows -> aggregate.expected(rows, cubeRoot)).toList();
    GroupBy groupBy = new GroupBy(Profile.SEALED, Supply.SHAPED, GroupBy.Keys.PUBLIC, groups);
    Cells.assertAgree(
        aggregate, flat(groupBy.run(aggregate.query(Exponentials::cbrt))), expected, NOISY);
  }

  @Test
  void inexactTermsThatCancelGiveZeroAndNotTheirNoise() {
    List<List<String>> rows = Cells.rows("1 3, 2 3, -3 3, 5 7, -5 7");
    GroupBy.Query quotients =
        (sums, in) -> Sums.sum(sums, Operators.divide(in.get(0), in.get(1)), Bit.TRUE);
    assertThat(GroupBy.whole(rows, quotients)).containsExactly("0");
  }

  @Test
  void aLongSumDoesNotOverflowAndMoneyGrowsNoDigits() {
    List<List<String>> rows = Collections.nCopies(10_000, List.of("4000000000.25"));
    assertThat(GroupBy.whole(rows, (sums, in) -> Sums.mean(sums, in.get(0), Bit.TRUE)))
        .containsExactly("4000000000.25");
    assertThat(
            GroupBy.whole(
                Cells.rows("0.10, 0.20, 19.99"), (sums, in) -> Sums.sum(sums, in.get(0), Bit.TRUE)))
        .containsExactly("20.29");
  }

  @Test
  void aProductOverflowsAndUnderflowsAsADouble() {
    List<List<List<String>>> groups =
        List.of(
            Collections.nCopies(61, List.of("-1000000")),
            Collections.nCopies(60, List.of("0.000001")));
    GroupBy groupBy = new GroupBy(Profile.SEALED, Supply.SHAPED, GroupBy.Keys.PUBLIC, groups);
    assertThat(flat(groupBy.run((sums, in) -> Sums.product(sums, in.get(0), Bit.TRUE))))
        .containsExactly("-Infinity", "0");
  }

  @Test
  void anyIsNullOnlyWhereNoValueIsKnown() {
    List<List<List<String>>> groups =
        Stream.of("0, NULL", "NULL, 1, 0", "NULL", "").map(Cells::rows).toList();
    GroupBy groupBy = new GroupBy(Profile.SEALED, Supply.SHAPED, GroupBy.Keys.SECRET, groups);
    assertThat(flat(groupBy.run((sums, in) -> Sums.any(sums, Casts.toTruth(in.get(0)), Bit.TRUE))))
        .containsExactly("0", "1", "NULL", "NULL");
  }

  private static List<String> flat(List<List<String>> results) {
    return results.stream().flatMap(List::stream).toList();
  }
}
