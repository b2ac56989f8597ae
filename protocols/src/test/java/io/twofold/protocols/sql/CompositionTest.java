package io.twofold.protocols.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Saturated;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Seeded random expressions, which try each function on the inexact results of the others. The
 * property {@code twofold.expressions} sets how many.
 */
class CompositionTest {
  private static final MathContext SETTLED = new MathContext(45);
  private static final List<String> VALUES =
      List.of("0", "1", "-1", "2", "0.5", "4", "-2.25", "0.01", "7.77", "31.4", "-90", "NULL");

  /** A function of its operands, or with none, one of the two columns. */
  private record Node(@Nullable Reference function, List<Node> operands, int column) {
    static Node draw(Random random, int depth) {
      if (depth == 0) {
        return new Node(null, List.of(), random.nextInt(2));
      }
      int arity = 1 + random.nextInt(2);
      List<Reference> choices = Reference.ALL.stream().filter(f -> f.arity() == arity).toList();
      List<Node> operands = new ArrayList<>(List.of(draw(random, depth - 1)));
      if (arity == 2) {
        operands.add(random.nextInt(2), draw(random, random.nextInt(depth)));
      }
      return new Node(choices.get(random.nextInt(choices.size())), operands, 0);
    }

    Num secure(List<Num> columns) {
      if (function == null) {
        return columns.get(column);
      }
      List<Num> in = operands.stream().map(operand -> operand.secure(columns)).toList();
      return function
          .secure()
          .apply(in.get(0), in.get(in.size() - 1))
          .saturate(Saturated.Format.DOUBLE);
    }

    /** None where a value on the way is so large or small that its own last digits decide. */
    Optional<String> plain(List<String> row) {
      if (function == null) {
        return Optional.of(row.get(column));
      }
      List<String> in = operands.stream().flatMap(operand -> operand.plain(row).stream()).toList();
      if (in.size() < operands.size()) {
        return Optional.empty();
      }
      String cell = function.expected(in.get(0), in.size() == 1 ? "1" : in.get(1));
      if (!Cells.isNumber(cell)) {
        return Optional.of(cell);
      }
      BigDecimal value = new BigDecimal(cell);
      double size = value.abs().doubleValue();
      return size > 1e12 || (value.signum() != 0 && size < 1e-12)
          ? Optional.empty()
          : Optional.of(value.round(SETTLED).toString());
    }

    @Override
    public String toString() {
      return function == null ? "xy".substring(column, column + 1) : function.name() + operands;
    }
  }

  static IntStream seeds() {
    // These once failed, when a first attempt at too low a precision inflated the bounds.
    IntStream known = IntStream.of(29, 227, 299);
    return IntStream.concat(
        known, IntStream.range(30, 30 + Integer.getInteger("twofold.expressions", 40)));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void agreesWithArbitraryPrecision(int seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    Node expression = Node.draw(random, 2 + seed % 2);
    List<List<String>> rows =
        Stream.generate(() -> random.ints(2, 0, VALUES.size()).mapToObj(VALUES::get).toList())
            .limit(24)
            .toList();
    List<Column> columns =
        IntStream.range(0, 2)
            .mapToObj(i -> Column.of(rows.stream().map(row -> row.get(i)).toList()))
            .toList();
    Profile profile = random.nextInt(3) == 0 ? Profile.PAPER : Profile.SEALED;
    List<String> results =
        Select.of(
                profile,
                Supply.SHAPED,
                random.nextBoolean() ? 1 : 1_000_000,
                columns,
                expression::secure)
            .run(columns, random);
    List<String> wrong = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      String actual = results.get(i);
      List<String> row = rows.get(i);
      expression
          .plain(row)
          .filter(expected -> !Cells.agree(actual, expected, 1e-12))
          .ifPresent(
              expected -> wrong.add("%s is %.22s, not %.22s".formatted(row, actual, expected)));
    }
    assertThat(wrong).as("%s under %s", expression, profile).isEmpty();
  }
}
