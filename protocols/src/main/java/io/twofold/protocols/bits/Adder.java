package io.twofold.protocols.bits;

import io.twofold.protocols.circuit.BitOp;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.SecMulRes.Factors;
import io.twofold.protocols.circuit.Wire;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adds the two parties' additive shares in a Boolean circuit, which gives the secret's bits. */
public final class Adder {
  private Adder() {}

  /**
   * Whether a run of bits makes a carry, and whether it passes one on.
   *
   * @param place where the run is one place, the parties' own bits there
   */
  private record Run(Circuit circuit, Bit generates, Bit propagates, @Nullable Wire place) {
    Run then(Run upper) {
      Bit carry =
          place != null && upper.place != null
              ? carryOfTwo(place, upper.place)
              : upper.generates.xor(upper.propagates.and(generates));
      return new Run(circuit, carry, upper.propagates.and(propagates), null);
    }

    /** In one round and not two: a1 b1 + (a1 a0) b0 + a0 (b1 b0), for the parties' bits a and b. */
    private Bit carryOfTwo(Wire low, Wire high) {
      if (low.holder() != Holder.BOTH) {
        return Bit.FALSE;
      }
      Wire both = circuit.bits(BitOp.AND, Holder.BOTH, low, high);
      List<Factors> terms =
          List.of(new Factors(high, high), new Factors(both, low), new Factors(low, both));
      return Bit.of(circuit, SecMulRes.sum(circuit, terms));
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
      Wire own = circuit.slice(shares, i);
      Bit both =
          own.holder() == Holder.BOTH
              ? Bit.of(circuit, SecMulRes.product(circuit, own, own))
              : Bit.FALSE;
      places.add(new Run(circuit, both, Bit.of(circuit, own), own));
    }
    return places;
  }
}
