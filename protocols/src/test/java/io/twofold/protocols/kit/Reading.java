package io.twofold.protocols.kit;

import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.sql.Released;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;

/** A released value in a circuit's outputs, and what the analyst reads from their two shares. */
public record Reading(String field, Released released, List<Reading> parts) {

  public static Reading output(Context context, String field, Released released) {
    Circuit circuit = context.circuit();
    circuit.output(field, released.value(), released.bits());
    circuit.output(field + "_flags", Released.join(circuit, released.flags()), 4);
    List<Reading> parts =
        IntStream.range(0, released.parts().size())
            .mapToObj(i -> output(context, field + "." + i, released.parts().get(i)))
            .toList();
    return new Reading(field, released, parts);
  }

  /** "NULL", "NaN", "Infinity", "-Infinity" or the exact decimal; a struct gives its leaves. */
  public List<String> cells(Execution execution, int row) {
    return switch (execution.xor(field + "_flags", row, 4).intValue()) {
      case 0 ->
          parts.isEmpty()
              ? List.of(number(held(execution, row)).stripTrailingZeros().toString())
              : parts.stream().flatMap(part -> part.cells(execution, row).stream()).toList();
      case 1 -> List.of("NULL");
      case 2 -> List.of("NaN");
      case 4 -> List.of("Infinity");
      case 8 -> List.of("-Infinity");
      default -> throw new AssertionError("Several flags are set");
    };
  }

  /** The integer in the value's field, whatever the flags say. */
  public BigInteger held(Execution execution, int row) {
    return released.significantBits() == 0
        ? execution.sum(field, row, released.bits())
        : execution.xor(field, row, released.bits());
  }

  private BigDecimal number(BigInteger held) {
    if (released.significantBits() == 0) {
      Scale scale = released.scale();
      return times(times(new BigDecimal(held), 2, -scale.twos()), 5, -scale.fives());
    }
    BigDecimal significand = BigDecimal.valueOf(held.longValue() & Long.MAX_VALUE);
    return times(
        held.testBit(63) ? significand.negate() : significand, 2, held.shiftRight(64).intValue());
  }

  /** Exactly x * base^exponent, for a base of 2 or 5. */
  private static BigDecimal times(BigDecimal x, int base, int exponent) {
    BigDecimal power = BigDecimal.valueOf(base).pow(Math.abs(exponent));
    return exponent >= 0 ? x.multiply(power) : x.divide(power);
  }
}
