package io.twofold.protocols.real;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.BitOp;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.RingOp;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.Shift;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Widening;
import io.twofold.protocols.local.BigMath;
import java.math.BigInteger;

/**
 * Algorithm 6: a^x = a^x1 * a^x2, so shares of an exponent are multiplicative shares of the power,
 * and one SecMulRes makes them additive. That runs modulo 2^K - 1, where 2^K = 1, so that the wrap
 * of the exponent's shares cancels. Leaks nothing.
 */
public final class SecExp {
  private static final int GREATEST_RING = 16_384;

  private SecExp() {}

  /** Steps 1 and 2, for the base e. No message is sent. */
  public static Power of(Fixed x) {
    return of(Real.of(x));
  }

  public static Power of(Real x) {
    return Power.of(x.timesIrrational(bits -> BigMath.one(2 * bits).divide(BigMath.ln2(bits))));
  }

  /** Step 3, and the way back from any multiplicative shares. */
  public static Fixed toAdditive(Power u) {
    return toAdditive(u, u.log2().context().precision());
  }

  /** Exactly zero on the rows that are not kept, so that they add nothing to a sum. */
  static Fixed toAdditive(Power u, Bit keep) {
    return toAdditive(u.zeroUnless(keep), u.log2().context().precision(), !keep.isTrue());
  }

  static Fixed toAdditive(Power u, int p) {
    return toAdditive(u, p, false);
  }

  private static Fixed toAdditive(Power u, int p, boolean exactZero) {
    Fixed log2 = u.log2().binary();
    Context context = log2.context();
    Circuit circuit = context.circuit();
    // The whole parts of the two shares can sum to 2 less than the exponent, never to below 0.
    double bound = Math.floor(u.log2Least()) - 2;
    int size = ringSize(u.log2Max() - bound + 2 * p + 3);
    Int exponent = exponent(log2, p).plus(BigInteger.valueOf((long) -bound).shiftLeft(p));
    Wire factors = circuit.ring(new OwnShare.Rotated(p, size), Holder.BOTH, exponent.shares());
    if (!u.minus().isFalse()) {
      factors = circuit.ring(BitOp.FLIP_WHERE, Holder.BOTH, u.minus().wire(circuit), factors);
    }
    // Party 1 knows the zeros of a public filter or of the paper profile; its factor is then zero.
    boolean zeroFactor = !u.zero().isFalse() && u.zero().wire(circuit).holder() == Holder.ONE;
    if (zeroFactor) {
      Wire first =
          circuit.ring(BitOp.KEEP_WHERE, Holder.ONE, u.zero().not().wire(circuit), factors);
      factors = circuit.ring(RingOp.EITHER, Holder.BOTH, first, factors);
    }
    // These read as shares modulo 2^K to within two units, which the shift then drops.
    Wire product = SecMulRes.cyclic(circuit, factors, factors, size);
    int dropped = p - 2;
    Scale scale = Scale.binary(2 * p - dropped - (int) bound);
    Wire shifted = circuit.ring(new Shift.Right(dropped), Holder.BOTH, product);
    Interval range = range(u, scale, zeroFactor);
    Int held = Widening.of(circuit, shifted, range, size - dropped);
    if (zeroFactor && exactZero) {
      // Shares of zero add up to 2^K - 1, and so read as -1.
      held = held.plus(1).within(range(u, scale, false).hull(Interval.ZERO));
    }
    Accuracy errors =
        new Accuracy(
            Accuracy.sum(log2.error(), 3 - p),
            zeroFactor && !exactZero ? scale.log2Unit() + 2 : Accuracy.NONE,
            u.log2Least(),
            true);
    Fixed value = new Fixed(context, held, scale, errors);
    return zeroFactor ? value : value.zeroUnless(u.zero().not());
  }

  /** The logarithm with exactly p bits after the point. */
  static Int exponent(Fixed binaryLog2, int p) {
    return binaryLog2.held().shiftRightRoughly(binaryLog2.scale().twos() - p);
  }

  private static int ringSize(double bits) {
    if (!(bits < GREATEST_RING)) {
      throw new Refusal(
          "A value's magnitudes would span more than " + GREATEST_RING + " binary places.",
          "Narrow the columns with --range, or simplify the expression.");
    }
    return Math.max(128, Integer.highestOneBit((int) bits) << 1);
  }

  private static Interval range(Power u, Scale scale, boolean zeroFactor) {
    BigInteger most = BigMath.atLeast(u.log2Max() + scale.twos());
    BigInteger least = BigMath.atMost(u.log2Least() + scale.twos());
    Interval positive = new Interval(zeroFactor ? BigInteger.valueOf(-2) : least, most);
    if (u.minus().isFalse() || u.minus().isTrue()) {
      return u.minus().isFalse() ? positive : positive.times(Interval.of(-1, -1));
    }
    return Interval.within(most);
  }
}
