package io.twofold.protocols.bits;

import io.twofold.protocols.circuit.BitOp;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A secret bit on each row, shared under XOR. Constants fold away and NOT is only noted, so a flag
 * that cannot be set costs nothing, and a bit and its inverse are sent once.
 */
public final class Bit {
  public static final Bit FALSE = new Bit(null, false);
  public static final Bit TRUE = new Bit(null, true);

  private final @Nullable Shared shared;
  private final boolean inverted;

  private record Shared(Circuit circuit, Wire wire) {}

  private Bit(@Nullable Shared shared, boolean inverted) {
    this.shared = shared;
    this.inverted = inverted;
  }

  public static Bit of(Circuit circuit, Wire wire) {
    return new Bit(new Shared(circuit, wire), false);
  }

  public static Bit of(boolean value) {
    return value ? TRUE : FALSE;
  }

  /** Whether the bit is publicly 0 on every row. */
  public boolean isFalse() {
    return shared == null && !inverted;
  }

  public boolean isTrue() {
    return shared == null && inverted;
  }

  /** Whether {@link #not} gives the plainer form, whose wire other gates may already use. */
  public boolean isInverted() {
    return inverted;
  }

  /** Each party's share. */
  public Wire wire(Circuit circuit) {
    Wire plain = shared == null ? circuit.bits(BitOp.ZEROS, Holder.ONE) : shared.wire;
    return inverted
        ? circuit.bits(BitOp.NOT_AT_PARTY_ONE, plain.holder().union(Holder.ONE), plain)
        : plain;
  }

  public Bit not() {
    return new Bit(shared, !inverted);
  }

  public Bit xor(Bit other) {
    boolean flip = inverted ^ other.inverted;
    if (shared == null || other.shared == null) {
      return new Bit(shared == null ? other.shared : shared, flip);
    }
    if (shared.wire.equals(other.shared.wire)) {
      return of(flip);
    }
    return new Bit(
        new Shared(shared.circuit, shared.circuit.add(shared.wire, other.shared.wire)), flip);
  }

  /** One round, unless one party holds both bits. */
  public Bit and(Bit other) {
    if (shared == null) {
      return inverted ? other : FALSE;
    }
    if (other.shared == null) {
      return other.inverted ? this : FALSE;
    }
    if (shared.wire.equals(other.shared.wire)) {
      return inverted == other.inverted ? this : FALSE;
    }
    Wire a = shared.wire;
    Wire b = other.shared.wire;
    Bit product = a.isBefore(b) ? and(shared.circuit, a, b) : and(shared.circuit, b, a);
    return product
        .xor(other.inverted ? new Bit(shared, false) : FALSE)
        .xor(inverted ? other : FALSE);
  }

  private static Bit and(Circuit circuit, Wire a, Wire b) {
    return of(circuit, SecMulRes.ands(circuit, List.of(new SecMulRes.Factors(a, b))));
  }

  /** The XOR of the ANDs of two lists. With shaped material, it takes one correction. */
  static Bit dot(Circuit circuit, List<Bit> xs, List<Bit> ys) {
    Bit sum = FALSE;
    List<SecMulRes.Factors> pairs = new ArrayList<>();
    for (int i = 0; i < xs.size(); i++) {
      Bit x = xs.get(i);
      Bit y = ys.get(i);
      if (x.shared == null || y.shared == null) {
        sum = sum.xor(x.and(y));
      } else {
        pairs.add(new SecMulRes.Factors(x.wire(circuit), y.wire(circuit)));
      }
    }
    return pairs.isEmpty() ? sum : sum.xor(of(circuit, SecMulRes.ands(circuit, pairs)));
  }

  public Bit andNot(Bit other) {
    return and(other.not());
  }

  public Bit or(Bit other) {
    return not().andNot(other).not();
  }

  public Bit choose(Bit ifSet, Bit ifClear) {
    return isTrue() ? ifSet : and(ifSet.xor(ifClear)).xor(ifClear);
  }

  /** The AND of all, as a balanced tree. */
  public static Bit all(List<Bit> bits) {
    List<Bit> open = new ArrayList<>(bits);
    open.removeIf(Bit::isTrue);
    if (open.size() <= 1) {
      return open.isEmpty() ? TRUE : open.get(0);
    }
    int half = open.size() / 2;
    return all(open.subList(0, half)).and(all(open.subList(half, open.size())));
  }

  public static Bit any(List<Bit> bits) {
    return all(bits.stream().map(Bit::not).toList()).not();
  }

  /** The same wire or constant; bits that differ here may still agree on every row. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bit bit
        && Objects.equals(shared, bit.shared)
        && inverted == bit.inverted;
  }

  @Override
  public int hashCode() {
    return Objects.hash(shared, inverted);
  }
}
