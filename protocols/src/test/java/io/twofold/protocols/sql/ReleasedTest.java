package io.twofold.protocols.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Sums;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Execution;
import io.twofold.protocols.kit.GroupBy;
import io.twofold.protocols.kit.Reading;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the analyst receives: nothing under a flag, and no noise that tells of the operands. */
class ReleasedTest {
  private static final int REPEATS = 300;

  /** For each row, the integers in all value fields, whatever the flags say. */
  private static List<List<BigInteger>> held(
      Profile profile, String table, BiFunction<Num, Num, Value> expression) {
    List<List<String>> rows =
        Collections.nCopies(REPEATS, Cells.rows(table)).stream().flatMap(List::stream).toList();
    List<Column> columns =
        IntStream.range(0, 2)
            .mapToObj(i -> Column.of(rows.stream().map(row -> row.get(i)).toList()))
            .toList();
    Select select =
        Select.of(profile, Supply.SHAPED, columns, in -> expression.apply(in.get(0), in.get(1)));
    Execution execution = select.execute(columns, new Random(1));
    return IntStream.range(0, rows.size())
        .mapToObj(row -> leaves(select.reading()).map(leaf -> leaf.held(execution, row)).toList())
        .distinct()
        .toList();
  }

  private static Stream<Reading> leaves(Reading reading) {
    return reading.parts().isEmpty()
        ? Stream.of(reading)
        : reading.parts().stream().flatMap(ReleasedTest::leaves);
  }

  @ParameterizedTest
  @EnumSource(Profile.class)
  void nothingLiesUnderANullANanOrAnInfinity(Profile profile) {
    List<BigInteger> zero = List.of(BigInteger.ZERO);
    assertThat(held(profile, "3700 0, -12 0, 5 NULL, 7 NaN, Infinity 3", Operators::divide))
        .containsExactly(zero);
    assertThat(held(profile, "3700 NULL, 5 NaN, 9 -Infinity", Operators::add))
        .containsExactly(zero);
    assertThat(held(profile, "-3700 0, 0 0", (x, y) -> Exponentials.ln(x))).containsExactly(zero);
    assertThat(held(profile, "-3700 0, -2 0", (x, y) -> Exponentials.sqrt(x)))
        .containsExactly(zero);
    assertThat(held(profile, "1 NULL, 0 NULL", (x, y) -> Casts.toTruth(x).nullWhere(y.isNull())))
        .containsExactly(zero);
  }

  @Test
  void nothingLiesUnderANullStruct() {
    BiFunction<Num, Num, Value> struct =
        (x, y) ->
            Parts.of(List.of(x, Parts.of(List.of(Exponentials.sqrt(x), x.constant(4)))))
                .nullWhere(y.isNull());
    assertThat(held(Profile.SEALED, "3700 NULL, 2 NULL", struct))
        .containsExactly(Collections.nCopies(3, BigInteger.ZERO));
  }

  @Test
  void anAbsentRowHoldsNeitherValueNorFlag() {
    List<Column> columns =
        List.of(
            Column.of("3700", "NULL", "NaN", "-Infinity", "5"), Column.of("0", "0", "0", "0", "1"));
    Select select =
        Context.precisely(
            Supply.SHAPED,
            Profile.SEALED,
            5,
            context -> {
              List<Num> in = Select.read(context, columns);
              Released released =
                  Released.of(context, in.get(0), Casts.toTruth(in.get(1)).isTrue());
              Reading reading = Reading.output(context, "value", released);
              return new Select(context.circuit().compile(), reading, context.precision());
            });
    assertThat(select.run(columns, new Random(1))).containsExactly("0", "0", "0", "0", "5");
  }

  @ParameterizedTest
  @EnumSource(Profile.class)
  void equalResultsHaveEqualBitsWhateverTheirOperandsAndShares(Profile profile) {
    assertThat(held(profile, "3700 1, 3700000 1000, -37 -0.01", Operators::divide)).hasSize(1);
    assertThat(held(profile, "1 3, 1000000 3000000", Operators::divide)).hasSize(1);
    assertThat(held(profile, "1 1, 999999 999999", Operators::divide)).hasSize(1);
    assertThat(held(profile, "2 6, 8 2, 64 1", Exponentials::pow)).hasSize(1);
    assertThat(
            held(
                profile,
                "10 10, 0.5 200",
                (x, y) -> Operators.add(Exponentials.ln(x), Exponentials.ln(y))))
        .hasSize(1);
    // This quotient lies exactly between two doubles.
    assertThat(held(profile, "9007199254740993 1, 27021597764222979 3", Operators::divide))
        .hasSize(1);
  }

  @Test
  void soHaveSumsOfInexactTerms() {
    assertThat(equalSums(UnaryOperator.identity())).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 12, 18, 30})
  void andTheseSumsRoundedToAnyPlace(int places) {
    assertThat(equalSums(sum -> Casts.round(sum, places))).hasSize(1);
  }

  /** What is shown for one sum, reached by several terms and under many sharings. */
  private static Set<List<String>> equalSums(UnaryOperator<Num> then) {
    List<List<List<String>>> groups = new ArrayList<>();
    for (String table : List.of("3700 1, 1 3", "3700000 1000, 7 21", "11101 3")) {
      groups.addAll(Collections.nCopies(100, Cells.rows(table)));
    }
    GroupBy groupBy = new GroupBy(Profile.SEALED, Supply.SHAPED, GroupBy.Keys.PUBLIC, groups);
    return Set.copyOf(
        groupBy.run(
            (rows, in) -> {
              Aggregate sum = Sums.sum(rows, Operators.divide(in.get(0), in.get(1)), Bit.TRUE);
              return totals -> then.apply((Num) sum.finish(totals));
            }));
  }
}
