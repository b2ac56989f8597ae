package io.twofold.protocols.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Sums;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.sql.Angles;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Under {@code paper}, a row's value is not opened merely to sign an infinity or to bound noise.
 */
class PaperDisclosureTest {
  private static final List<Column> COLUMNS =
      Collections.nCopies(2, Column.of("-9", "9", "Infinity"));

  /** How many values of each row are opened to party 1 in summing a term. */
  private static long opened(BinaryOperator<Num> term) {
    Program program =
        Context.precisely(
            Supply.SHAPED,
            Profile.PAPER,
            100,
            context -> {
              List<Num> in = Select.read(context, COLUMNS);
              Summation rows =
                  new Summation(context, Interval.of(100, 100), true, Bit.TRUE, List.of());
              Sums.sum(rows, term.apply(in.get(0), in.get(1)), Bit.TRUE);
              return context.circuit().compile();
            });
    return Stream.of(program.instructions)
        .filter(instruction -> instruction.op instanceof SourceOp.Send send && !send.masked())
        .count();
  }

  @Test
  void aSumOfProductsOpensNothing() {
    assertThat(opened(Operators::multiply)).isZero();
    assertThat(opened((x, y) -> Operators.product(List.of(x, y, x)))).isZero();
  }

  @Test
  void aSumOfScaledValuesOpensNothing() {
    assertThat(opened((x, y) -> Operators.divide(x, x.constant(3)))).isZero();
    assertThat(opened((x, y) -> Angles.degrees(x))).isZero();
  }

  @Test
  void aLogarithmOpensItsArgumentAndNotItsWeight() {
    assertThat(opened((x, y) -> Exponentials.ln(x))).isEqualTo(1);
    assertThat(opened((x, y) -> Operators.multiply(y, Exponentials.sqrt(x)))).isEqualTo(1);
  }
}
