package io.twofold.protocols.sql;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Profile;
import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.LeastSquares;
import io.twofold.protocols.aggregate.Levels;
import io.twofold.protocols.aggregate.Significance;
import io.twofold.protocols.aggregate.Spread;
import io.twofold.protocols.aggregate.Sums;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.DeclaredBounds;
import io.twofold.protocols.kit.Edge;
import io.twofold.protocols.kit.GroupBy;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Saturated;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every integer of a circuit lies in its public interval, also under a flag, outside a function's
 * domain and at a threshold. The property {@code twofold.expressions} sets how many are drawn.
 */
class DeclaredBoundsTest {
  /** They include the ends of the interval, and 1 - tanh(21.75) is next to the threshold. */
  private static final List<String> VALUES =
      List.of("0", "1", "-1", "0.01", "21.75", "-32", "32", "NULL", "NaN", "-Infinity");

  private static final List<Column> PAIRS =
      List.of(
          column(VALUES.stream().flatMap(x -> Collections.nCopies(VALUES.size(), x).stream())),
          column(Collections.nCopies(VALUES.size(), VALUES).stream().flatMap(List::stream)));

  private static Column column(Stream<String> cells) {
    return new Column(cells.toList(), 2, Interval.of(-3200, 3200), true);
  }

  private static void check(
      Profile profile, List<Column> columns, Function<List<Num>, Num> expression) {
    Random random = new Random(1);
    Context.precisely(
            Supply.SHAPED,
            profile,
            Long.MAX_VALUE,
            context -> {
              DeclaredBounds bounds = new DeclaredBounds(context);
              Released.of(context, expression.apply(Select.read(context, columns)), Bit.TRUE);
              return bounds;
            })
        .check(columns.get(0).cells().size(), Select.share(columns, random), random);
  }

  static List<Edge> edges() {
    return Edge.ALL;
  }

  @ParameterizedTest
  @MethodSource("edges")
  void holdAcrossAThreshold(Edge edge) {
    check(Profile.SEALED, edge.columns(2), in -> edge.expression().apply(in.get(0)));
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("twofold.expressions", Reference.ALL.size()));
  }

  /** Each function in turn, of two that are drawn. */
  @ParameterizedTest
  @MethodSource("seeds")
  void holdInCompositions(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Reference outer = Reference.ALL.get(seed % Reference.ALL.size());
    Reference left = Reference.ALL.get(random.nextInt(Reference.ALL.size()));
    Reference right = Reference.ALL.get(random.nextInt(Reference.ALL.size()));
    check(
        random.nextInt(3) == 0 ? Profile.PAPER : Profile.SEALED,
        PAIRS,
        in -> {
          Num first = apply(left, in.get(0), in.get(1));
          return apply(
              outer, first, outer.arity() == 1 ? first : apply(right, in.get(1), in.get(0)));
        });
  }

  private static Num apply(Reference function, Num x, Num y) {
    return function.secure().apply(x, y).saturate(Saturated.Format.DOUBLE);
  }

  /**
   * Under the paper profile party 1 knows on which rows the logarithm is NULL, as it knows which
   * rows a public filter drops. They must add nothing, or a sum of squares can be negative.
   */
  @ParameterizedTest
  @EnumSource(Profile.class)
  void holdInAggregatesOfFewRowsOrNone(Profile profile) {
    List<List<List<String>>> groups =
        Stream.of("0 1, 0 0", "0 1, 0 0, 7 1", "3 1, 3 1, 3 0, 0 1", "1 0, 2 1, 9 1, 4 0")
            .map(Cells::rows)
            .toList();
    new GroupBy(profile, Supply.SHAPED, GroupBy.Keys.SECRET, groups)
        .checkBounds(
            (rows, in) -> {
              Num x = Exponentials.exp(Exponentials.ln(in.get(0))).negate();
              Num y = in.get(1);
              List<Aggregate> all =
                  List.of(
                      Sums.mean(rows, x, Bit.TRUE),
                      Spread.standardDeviation(rows, x, Bit.TRUE, Spread.Of.SAMPLE),
                      LeastSquares.of(rows, y, List.of(x), Bit.TRUE),
                      Significance.anova(rows, x, Levels.of(y), Bit.TRUE));
              return totals -> Parts.of(all.stream().map(each -> each.finish(totals)).toList());
            });
  }

  @Test
  void thatCheckFailsOnABoundThatIsFalse() {
    Function<List<Num>, Num> narrowed =
        in -> {
          Int held = in.get(0).real().above().held().within(Interval.of(-3200, 3199));
          return Num.of(Real.whole(in.get(0).context(), held));
        };
    assertThatThrownBy(() -> check(Profile.SEALED, PAIRS, narrowed))
        .hasMessageContaining("3200 is outside");
  }
}
