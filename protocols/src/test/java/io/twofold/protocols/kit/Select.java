package io.twofold.protocols.kit;

import io.twofold.protocols.Profile;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Released;
import io.twofold.protocols.sql.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One expression over columns, from their shares to the values that the analyst would read. */
public record Select(Program program, Released released, int precision) {
  public static Select of(
      Profile profile, Supply supply, List<Column> columns, Function<List<Num>, Value> expression) {
    return Context.precisely(
        supply,
        profile,
        columns.get(0).cells().size(),
        context -> {
          Released released =
              Released.of(context, expression.apply(read(context, columns)), Bit.TRUE);
          context.circuit().output("value", released.value(), released.bits());
          context.circuit().output("flags", Released.join(context.circuit(), released.flags()), 4);
          return new Select(context.circuit().compile(), released, context.precision());
        });
  }

  public static List<Num> read(Context context, List<Column> columns) {
    return IntStream.range(0, columns.size())
        .mapToObj(i -> columns.get(i).read(context, "c" + i))
        .toList();
  }

  public static Shares share(List<Column> columns, Random random) {
    Shares shares = new Shares();
    for (int i = 0; i < columns.size(); i++) {
      columns.get(i).share("c" + i, shares, random);
    }
    return shares;
  }

  public Execution execute(List<Column> columns, Random random) {
    return Execution.of(program, columns.get(0).cells().size(), share(columns, random), random);
  }

  /** Each row as "NULL", "NaN", "Infinity", "-Infinity" or its exact decimal. */
  public List<String> run(List<Column> columns, Random random) {
    Execution execution = execute(columns, random);
    return IntStream.range(0, columns.get(0).cells().size())
        .mapToObj(row -> cell(execution, row))
        .toList();
  }

  private String cell(Execution execution, int row) {
    return switch (execution.xor("flags", row, 4).intValue()) {
      case 0 -> number(execution, row).stripTrailingZeros().toString();
      case 1 -> "NULL";
      case 2 -> "NaN";
      case 4 -> "Infinity";
      case 8 -> "-Infinity";
      default -> throw new AssertionError("Several flags are set");
    };
  }

  private BigDecimal number(Execution execution, int row) {
    if (released.significantBits() == 0) {
      BigDecimal held = new BigDecimal(execution.sum("value", row, released.bits()));
      return times(times(held, 2, -released.scale().twos()), 5, -released.scale().fives());
    }
    BigInteger bits = execution.xor("value", row, released.bits());
    BigDecimal significand = BigDecimal.valueOf(bits.longValue() & Long.MAX_VALUE);
    return times(
        bits.testBit(63) ? significand.negate() : significand, 2, bits.shiftRight(64).intValue());
  }

  /** Exactly x * base^exponent, for a base of 2 or 5. */
  public static BigDecimal times(BigDecimal x, int base, int exponent) {
    BigDecimal power = BigDecimal.valueOf(base).pow(Math.abs(exponent));
    return exponent >= 0 ? x.multiply(power) : x.divide(power);
  }
}
