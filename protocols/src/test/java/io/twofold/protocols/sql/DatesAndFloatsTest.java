package io.twofold.protocols.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Seeded dates against java.time, and FLOATs against Java's own, with the bounds of each result.
 */
class DatesAndFloatsTest {
  private static final int ROWS = 2000;
  private static final LocalDateTime EPOCH = LocalDateTime.of(1970, 1, 1, 0, 0);

  private final Random random = new Random(11);

  /** Most are near the end of a month, and many share a time of day. */
  private List<LocalDateTime> times(int fromYear, int years) {
    return Stream.generate(
            () ->
                LocalDateTime.of(fromYear + random.nextInt(years), 1 + random.nextInt(12), 1, 0, 0)
                    .plusDays(random.nextInt(4) == 0 ? random.nextInt(28) : random.nextInt(-4, 2))
                    .plus(
                        random.nextBoolean()
                            ? random.nextInt(-1, 2)
                            : random.nextLong(DateUnit.DAY.size()),
                        ChronoUnit.MICROS))
        .limit(ROWS)
        .toList();
  }

  private static long micros(LocalDateTime time) {
    return time.toEpochSecond(ZoneOffset.UTC) * 1_000_000 + time.getNano() / 1000;
  }

  /** With the tightest bounds, so that some rows lie on them. */
  private static Column column(IntToLongFunction cell) {
    List<Long> cells = IntStream.range(0, ROWS).mapToLong(cell).boxed().toList();
    Interval range =
        cells.stream().map(n -> Interval.of(n, n)).reduce(Interval::hull).orElseThrow();
    return new Column(cells.stream().map(String::valueOf).toList(), 0, range, false);
  }

  private List<BigDecimal> run(List<Column> columns, Function<List<Num>, Num> function) {
    AtomicReference<Fixed> result = new AtomicReference<>();
    Select select =
        Select.of(
            Profile.SEALED,
            Supply.SHAPED,
            columns,
            arguments -> {
              Num value = function.apply(arguments);
              result.set(value.real().toFixed());
              return value;
            });
    List<BigDecimal> values = select.run(columns, random).stream().map(BigDecimal::new).toList();
    Interval range = result.get().held().range();
    BigDecimal low = result.get().scale().valueOf(range.low());
    BigDecimal high = result.get().scale().valueOf(range.high());
    assertThat(values).allMatch(value -> value.compareTo(low) >= 0 && value.compareTo(high) <= 0);
    return values;
  }

  private void check(Column a, Column b, BinaryOperator<Num> function, IntToLongFunction expected) {
    List<BigDecimal> values = run(List.of(a, b), x -> function.apply(x.get(0), x.get(1)));
    assertThat(values.stream().mapToLong(BigDecimal::longValueExact).toArray())
        .isEqualTo(IntStream.range(0, ROWS).mapToLong(expected).toArray());
  }

  @Test
  void datesAreJavasFromBeforeTheYearZero() {
    List<LocalDate> dates = times(-500, 3000).stream().map(LocalDateTime::toLocalDate).toList();
    int[] months = random.ints(ROWS, -50, 50).toArray();
    Column d = column(i -> dates.get(i).toEpochDay());
    Column n = column(i -> months[i]);
    check(d, n, Calendar::addMonths, i -> dates.get(i).plusMonths(months[i]).toEpochDay());
    check(d, n, (x, y) -> Calendar.dayOfYear(x), i -> dates.get(i).getDayOfYear());
    check(d, n, (x, y) -> Calendar.weekday(x), i -> dates.get(i).getDayOfWeek().ordinal());
    check(
        d,
        n,
        (x, y) -> Calendar.weekOfYear(x),
        i -> dates.get(i).get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
    check(d, n, (x, y) -> Calendar.yearOfWeek(x), i -> dates.get(i).get(IsoFields.WEEK_BASED_YEAR));
    check(
        d,
        n,
        (x, y) -> Calendar.lastDay(x),
        i -> dates.get(i).withDayOfMonth(dates.get(i).lengthOfMonth()).toEpochDay());
    check(
        d,
        n,
        (x, y) -> Calendar.truncate(x, "quarter"),
        i -> dates.get(i).with(IsoFields.DAY_OF_QUARTER, 1).toEpochDay());
  }

  @Test
  void differencesAreJavasInBothDirections() {
    List<LocalDateTime> starts = times(1968, 4);
    List<LocalDateTime> ends = times(1968, 4);
    Column a = column(i -> micros(starts.get(i)));
    Column b = column(i -> micros(ends.get(i)));
    for (DateUnit unit : List.of(DateUnit.SECOND, DateUnit.DAY, DateUnit.MONTH, DateUnit.YEAR)) {
      ChronoUnit javas = ChronoUnit.valueOf(unit + "S");
      check(
          a,
          b,
          (x, y) -> Timestamps.difference(x, y, unit),
          i -> javas.between(starts.get(i), ends.get(i)));
    }
  }

  @Test
  void anExampleIsFormattedAsItsRowIs() {
    List<LocalDateTime> times = times(1890, 120);
    Column t = column(i -> micros(times.get(i)));
    for (String pattern :
        List.of(
            "yyyy-MM E",
            "yyyy QQQ a",
            "d MMM EEE",
            "D E",
            "D MM",
            "y D",
            "Q 'days' K:mm:ss",
            "d",
            "G",
            "")) {
      AtomicReference<Listing> examples = new AtomicReference<>();
      List<BigDecimal> indexes =
          run(
              List.of(t),
              x -> {
                examples.set(
                    DatePattern.of(pattern).orElseThrow().examples(x.get(0), DateUnit.MICROSECOND));
                return Num.of(Real.whole(x.get(0).context(), examples.get().index()));
              });
      DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.US);
      assertThat(
              indexes.stream().map(index -> examples.get().valueAt().apply(index.toBigInteger())))
          .map(micros -> format.format(EPOCH.plus(micros.longValueExact(), ChronoUnit.MICROS)))
          .as(pattern)
          .isEqualTo(times.stream().map(format::format).toList());
    }
  }

  /** Few significant bits make ties common, and the least exponents make subnormal results. */
  @Test
  void floatsRoundAsJavasDo() {
    for (int exponent : List.of(-20, -90)) {
      float[][] x = new float[2][300];
      for (float[] cells : x) {
        for (int i = 0; i < cells.length; i++) {
          int significand = random.nextInt(-(1 << 24), 1 << 24) >> random.nextInt(24);
          cells[i] = Math.scalb((float) significand, exponent + random.nextInt(12));
        }
      }
      List<Column> columns =
          Stream.of(x)
              .map(
                  cells ->
                      IntStream.range(0, cells.length)
                          .mapToObj(i -> Long.toString((long) Math.scalb(cells[i], -exponent))))
              .map(cells -> Column.of(cells.toList()))
              .toList();
      checkFloats(columns, exponent, Operators::add, i -> x[0][i] + x[1][i]);
      checkFloats(columns, exponent, Operators::multiply, i -> x[0][i] * x[1][i]);
      checkFloats(
          columns, exponent, (a, b) -> Operators.divide(a, a.constant(30)), i -> x[0][i] / 30);
    }
  }

  private void checkFloats(
      List<Column> columns,
      int exponent,
      BinaryOperator<Num> operator,
      IntFunction<Float> expected) {
    Function<Num, Num> scaled = x -> x.with(x.real().shift(exponent));
    List<BigDecimal> values =
        run(
            columns,
            x -> Casts.toFloat(operator.apply(scaled.apply(x.get(0)), scaled.apply(x.get(1)))));
    for (int i = 0; i < values.size(); i++) {
      assertThat(values.get(i)).isEqualByComparingTo(new BigDecimal(expected.apply(i)));
    }
  }
}
