package io.twofold.protocols.integer;

import io.twofold.protocols.Party;
import io.twofold.protocols.bits.Adder;
import io.twofold.protocols.circuit.BitOp;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.LocalOp;
import io.twofold.protocols.circuit.RingOp;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.Shift;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;

/**
 * Carries shares into a wider ring. Less its lower bound, the secret's top bit is 0, so its shares
 * wrapped exactly when either has its own top bit set: t1 + t2 - t1 * t2, one SecMulRes. Where no
 * reader needs more bits than the shares have, none of this runs.
 */
public final class Widening {
  private Widening() {}

  /** An integer from shares that hold modulo 2^bits only. */
  public static Int of(Circuit circuit, Wire shares, Interval range, int bits) {
    if (bits < range.shareBits()) {
      throw new IllegalArgumentException("Shares of " + bits + " bits have no bit to spare");
    }
    Wire offset =
        circuit.add(shares, circuit.ring(new RingOp.Constant(range.low().negate()), Holder.ONE));
    Wire tops = circuit.bits(new Shift.BitAt(bits - 1), Holder.BOTH, offset);
    Wire wrapped =
        circuit.ring(
            RingOp.SUBTRACT,
            Holder.BOTH,
            circuit.ring(BitOp.LIFT, Holder.BOTH, tops),
            SecMulRes.ownBits(circuit, tops));
    Unwrap unwrap = new Unwrap(bits, range.low());
    return Int.of(circuit, circuit.ring(unwrap, Holder.BOTH, shares, offset, wrapped), range);
  }

  /**
   * A number from 0 up to {@code most} whose shares have no bit to spare, so an adder finds the
   * wrap.
   */
  public static Int ofResidue(Circuit circuit, Wire shares, int bits, long most) {
    Wire wrapped = Selection.toInt(circuit, Adder.carry(circuit, shares, bits)).shares();
    Wire whole =
        circuit.ring(new Unwrap(bits, BigInteger.ZERO), Holder.BOTH, shares, shares, wrapped);
    return Int.of(circuit, whole, Interval.of(0, most));
  }

  private record Unwrap(int bits, BigInteger low) implements LocalOp {
    @Override
    public int need(int input, int width) {
      if (width <= bits) {
        return input == 0 ? width : 0;
      }
      return input == 2 ? width - bits : bits;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      if (width <= bits) {
        return in[0];
      }
      Limbs whole =
          Arithmetic.subtract(
              Bitwise.field(in[1], 0, bits), Bitwise.field(in[2], -bits, width), width);
      return party == Party.ONE && low.signum() != 0
          ? Arithmetic.add(whole, Limbs.filled(rows, low, width), width)
          : whole;
    }
  }
}
