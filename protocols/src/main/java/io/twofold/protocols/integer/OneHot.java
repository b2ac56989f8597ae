package io.twofold.protocols.integer;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Prefix;
import io.twofold.protocols.circuit.Circuit;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * For each value of an integer's interval, whether the integer has it. The tests share their
 * halves, so n of them send about 2 sqrt(n) bits.
 */
public final class OneHot {
  private final Int x;
  private final List<Bit> digits;

  private OneHot(Int x) {
    this.x = x;
    int count = x.range().shareBits() - 1;
    digits =
        count == 0 ? List.of() : x.plus(x.range().low().negate()).bits(count, Prefix.FEW_ROUNDS);
  }

  public static OneHot of(Int x) {
    return new OneHot(x);
  }

  public Bit at(BigInteger value) {
    return x.range().contains(value)
        ? matches(value.subtract(x.range().low()), 0, digits.size())
        : Bit.FALSE;
  }

  private Bit matches(BigInteger offset, int from, int to) {
    if (to - from <= 1) {
      return to == from ? Bit.TRUE : digits.get(from).xor(Bit.of(!offset.testBit(from)));
    }
    int middle = (from + to) / 2;
    return matches(offset, from, middle).and(matches(offset, middle, to));
  }

  /** The entry of a public table at a secret place, which lies in the table on every row. */
  public static Int lookUp(Int place, List<BigInteger> table) {
    OneHot places = of(place);
    List<Bit> bits =
        IntStream.range(0, table.size()).mapToObj(i -> places.at(BigInteger.valueOf(i))).toList();
    return select(place.circuit(), bits, table);
  }

  /** The entry whose bit is set, of which there is at most one; else the first entry. */
  public static Int select(Circuit circuit, List<Bit> bits, List<BigInteger> table) {
    Map<BigInteger, Bit> holds = new LinkedHashMap<>();
    for (int i = 0; i < table.size(); i++) {
      holds.merge(table.get(i), bits.get(i), Bit::xor);
    }
    BigInteger first = table.get(0);
    Int sum = Int.constant(circuit, first);
    for (Map.Entry<BigInteger, Bit> entry : holds.entrySet()) {
      sum =
          sum.plus(
              Selection.toInt(circuit, entry.getValue()).times(entry.getKey().subtract(first)));
    }
    return sum.within(table.stream().map(Interval::of).reduce(Interval::hull).orElseThrow());
  }
}
