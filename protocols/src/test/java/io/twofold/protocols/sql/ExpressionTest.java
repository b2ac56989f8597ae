package io.twofold.protocols.sql;

import static io.twofold.protocols.sql.Casts.ceil;
import static io.twofold.protocols.sql.Casts.floor;
import static io.twofold.protocols.sql.Exponentials.exp;
import static io.twofold.protocols.sql.Exponentials.ln;
import static io.twofold.protocols.sql.Exponentials.pow;
import static io.twofold.protocols.sql.Exponentials.sqrt;
import static io.twofold.protocols.sql.Operators.divide;
import static io.twofold.protocols.sql.Operators.multiply;
import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Ring;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Ties, chains of functions, and the inputs on which other systems are known to go wrong. */
class ExpressionTest {
  /** Each row is run this often, each time on other shares and so with other noise. */
  private static final int REPEATS = 40;

  private record Case(String name, BiFunction<Num, Num, Value> expression, String rows) {
    @Override
    public String toString() {
      return name;
    }
  }

  /** Each row is x, y and the right answer. */
  private static final List<Case> CASES =
      List.of(
          new Case("x * y", Operators::multiply, "1231234 1231235 1515938393990"),
          new Case("x / y", Operators::divide, "1 666 0.0015015015015015015"),
          new Case(
              "sqrt(x)",
              (x, y) -> sqrt(x),
              "164 0 12.806248474865697373, 426727 0 653.24344619751065666"),
          new Case(
              "exp(x / y)",
              (x, y) -> exp(divide(x, y)),
              "-1000 98 3.70189123004795720e-5, -2000 98 1.37039986791059775e-9"),
          new Case(
              "x div y",
              Operators::wholeQuotient,
              "3 2 1, -3 2 -1, 6 -3 -2, 1 0 NULL, -9223372036854775808 -1 9223372036854775808, 9223372036854775806 9223372036854775807 0"),
          new Case("x % y", Operators::remainder, "3 2 1, -3 2 -1"),
          new Case("floor(x / y)", (x, y) -> floor(divide(x, y)), "3 2 1, -3 2 -2, 6 3 2, -6 3 -2"),
          new Case("floor(x * 100)", (x, y) -> floor(multiply(x, x.constant(100))), "0.29 0 29"),
          new Case(
              "x / y < 0.5",
              (x, y) -> less(divide(x, y), divide(x.constant(1), x.constant(2))),
              "1 2 0, 499999 1000000 1, -3 -6 0"),
          new Case(
              "sqrt(x) = y",
              (x, y) -> Value.equal(sqrt(x), y),
              "49 7 1, 0 0 1, 999999999999 1000000 0, 1000000000000 1000000 1"),
          new Case(
              "compare(sqrt(x) * sqrt(x), y)",
              (x, y) -> Comparison.compare(multiply(sqrt(x), sqrt(x)), y),
              "2 2 0, 3 2 1, 999999 1000000 -1"),
          new Case(
              "ln(x) < ln(y)",
              (x, y) -> less(ln(x), ln(y)),
              "7 7 0, 1 1 0, 999999999 1000000000 1"),
          new Case(
              "floor(sqrt(x))",
              (x, y) -> floor(sqrt(x)),
              "49 0 7, 48 0 6, 0 0 0, 9999999999999999 0 99999999"),
          new Case(
              "ceil(log10(x))",
              (x, y) -> ceil(Exponentials.log10(x)),
              "1000 0 3, 1001 0 4, 1 0 0, 0.001 0 -3"),
          new Case(
              "round(exp(ln(x)))",
              (x, y) -> Casts.round(exp(ln(x)), 0),
              "2.5 0 3, 2.4999 0 2, 1000.5 0 1001"),
          new Case(
              "floor(pow(x, y))",
              (x, y) -> floor(pow(x, y)),
              "2 10 1024, -3 3 -27, 9 0.5 3, 10 -1 0"),
          new Case(
              "sign(sin(x))",
              (x, y) -> Operators.sign(Angles.sin(x)),
              "0 0 0, 3.141592653589793 0 1, 3.141592653589794 0 -1"),
          new Case(
              "1 / ln(x)",
              (x, y) -> divide(x.constant(1), ln(x)),
              "1 0 NULL, 0 0 NULL, 2 0 1.44269504088896341"),
          new Case(
              "sqrt(x) - sqrt(y)", (x, y) -> Operators.subtract(sqrt(x), sqrt(y)), "5 5 0, 9 4 1"),
          new Case(
              "sqrt(x) * y / pow(x, 3)",
              (x, y) -> divide(multiply(sqrt(x), y), pow(x, x.constant(3))),
              "4 -96 -3, 0 1 NULL, 0.01 7 700000"),
          new Case(
              "a wrapping cast to INT",
              (x, y) -> Casts.wrapToBits(x, 32),
              "2147483648 0 -2147483648, -2147483649 0 2147483647, 5 0 5"));

  private static Truth less(Num a, Num b) {
    return Truth.of(Comparison.less(a, b), a.isNull().or(b.isNull()));
  }

  static Stream<Arguments> cases() {
    return CASES.stream()
        .flatMap(c -> Stream.of(Profile.values()).map(profile -> Arguments.of(c, profile)));
  }

  private static List<String> column(List<List<String>> rows, int index) {
    return Collections.nCopies(REPEATS, rows).stream()
        .flatMap(List::stream)
        .map(row -> row.get(index))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void isRightOnEverySharing(Case given, Profile profile) {
    List<List<String>> rows = Cells.rows(given.rows);
    List<Column> columns = List.of(Column.of(column(rows, 0)), Column.of(column(rows, 1)));
    Select select =
        Select.of(
            profile, Supply.SHAPED, columns, in -> given.expression.apply(in.get(0), in.get(1)));
    Cells.assertAgree(given, select.run(columns, new Random(1)), column(rows, 2), Cells.LAST_PLACE);
  }

  @ParameterizedTest
  @EnumSource(Profile.class)
  void aChainConvertsEachColumnOnce(Profile profile) {
    List<Column> columns = List.of(Column.of("0.5", "90"), Column.of("-3", "7.25"));
    Select chain =
        Select.of(
            profile,
            Supply.SHAPED,
            columns,
            in ->
                divide(
                    multiply(sqrt(in.get(0)), Exponentials.cbrt(in.get(1))),
                    pow(in.get(0), in.get(0).constant(11))));
    assertThat(chain.program().recipe().masks())
        .filteredOn(
            mask -> mask.law() == Mask.Law.MANTISSA || mask.law() == Mask.Law.SPREAD_MANTISSA)
        .hasSize(2);
    assertThat(chain.program().recipe().corrections()).noneMatch(c -> c.ring() == Ring.CYCLIC);
  }

  @Test
  void theCalendarIsJavasOverFourThousandYears() {
    List<LocalDate> dates = new ArrayList<>();
    Stream.of("1900-02-28", "2000-02-28", "1969-12-30", "0001-01-01")
        .map(LocalDate::parse)
        .forEach(date -> date.datesUntil(date.plusDays(4)).forEach(dates::add));
    new Random(1).longs(300, -719_000, 750_000).mapToObj(LocalDate::ofEpochDay).forEach(dates::add);
    List<Column> days =
        List.of(Column.of(dates.stream().map(date -> "" + date.toEpochDay()).toList()));
    Map<UnaryOperator<Num>, ToIntFunction<LocalDate>> fields =
        Map.of(
            Calendar::year, LocalDate::getYear,
            Calendar::month, LocalDate::getMonthValue,
            Calendar::quarter, date -> (date.getMonthValue() + 2) / 3,
            Calendar::dayOfMonth, LocalDate::getDayOfMonth,
            Calendar::dayOfWeek, date -> date.getDayOfWeek().getValue() % 7 + 1);
    fields.forEach(
        (secure, plain) ->
            Cells.assertAgree(
                "calendar",
                Select.of(Profile.SEALED, Supply.SHAPED, days, in -> secure.apply(in.get(0)))
                    .run(days, new Random(2)),
                dates.stream().map(date -> "" + plain.applyAsInt(date)).toList(),
                0));
  }
}
