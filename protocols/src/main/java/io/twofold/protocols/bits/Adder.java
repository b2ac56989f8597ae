package io.twofold.protocols.bits;

import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Wire;
import java.util.ArrayList;
import java.util.List;

/** Adds the two parties' additive shares in a Boolean circuit, which gives the secret's bits. */
public final class Adder {
  private Adder() {}

  /** Whether a run of bits makes a carry, and whether it passes one on. */
  private record Run(Bit generates, Bit propagates) {
    Run then(Run upper) {
      return new Run(
          upper.generates.xor(upper.propagates.and(generates)), upper.propagates.and(propagates));
    }
  }

  /** The low bits of the secret, lowest first. */
  public static List<Bit> bits(Circuit circuit, Wire shares, int count, Prefix network) {
    List<Run> places = places(circuit, shares, count);
    List<Run> prefixes = network.scan(places.subList(0, count - 1), Run::then);
    List<Bit> bits = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      bits.add(places.get(i).propagates.xor(i == 0 ? Bit.FALSE : prefixes.get(i - 1).generates));
    }
    return bits;
  }

  /** The carry out of the low {@code count} bits of the shares. */
  public static Bit carry(Circuit circuit, Wire shares, int count) {
    return count == 0
        ? Bit.FALSE
        : Prefix.reduce(places(circuit, shares, count), Run::then).generates;
  }

  /** One bit of the secret. */
  public static Bit bit(Circuit circuit, Wire shares, int index) {
    return Bit.of(circuit, circuit.slice(shares, index)).xor(carry(circuit, shares, index));
  }

  /** A number that is already in bits, plus one. The result is one bit longer. */
  public static List<Bit> increment(List<Bit> bits, Prefix network) {
    List<Bit> carries = network.scan(bits, Bit::and);
    List<Bit> sum = new ArrayList<>();
    for (int i = 0; i < bits.size(); i++) {
      sum.add(bits.get(i).xor(i == 0 ? Bit.TRUE : carries.get(i - 1)));
    }
    sum.add(carries.get(bits.size() - 1));
    return sum;
  }

  /** The parties' own bits at one place are already XOR shares of its "propagates". */
  private static List<Run> places(Circuit circuit, Wire shares, int count) {
    List<Run> places = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Bit own = Bit.of(circuit, circuit.slice(shares, i));
      places.add(new Run(own.bothShares(), own));
    }
    return places;
  }
}
