package io.twofold.protocols.real;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.bits.Adder;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Normalised;
import io.twofold.protocols.circuit.BitOp;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Disclosure;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.RingOp;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.Shift;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.integer.Widening;
import io.twofold.protocols.local.BigMath;
import io.twofold.protocols.material.Mask;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * Algorithm 4: additive shares of x become multiplicative ones, u1 = x * R and u2 = 1 / R, for a
 * mask R of party 2. Both profiles start with shares of y = x * R, less its low bits, since an
 * exact product would betray x by its factors.
 *
 * <p>Under {@code sealed}, party 1 sees only the mantissa of y. The mantissas are a compact group
 * and R is uniform in it, so that has the same law for every x, to within 2^-56. Under {@code
 * paper}, party 1 sees u1: whether x is zero, and its magnitude blurred over 64 octaves.
 */
public final class SecAddRes {
  private static final int SEALED_HIDDEN_BITS = 56;
  private static final int PAPER_HIDDEN_BITS = 40;

  /** The error of a logarithm is at most 2^this units: 5 from y's last bits and 6 from the rest. */
  private static final int LOG_ERROR_BITS = 4;

  private static final int SHIFT_SLACK_BITS = 4;

  private final Context context;
  private final Circuit circuit;
  private final Int x;
  private final int p;

  /** |x| < 2^length. */
  private final int length;

  private SecAddRes(Context context, Int x, int precision) {
    this.context = context;
    this.circuit = context.circuit();
    this.x = x;
    this.p = precision;
    this.length = x.range().greatestMagnitude().bitLength();
  }

  public static Power of(Fixed x) {
    return of(x, x.context().precision(), false);
  }

  /**
   * Converts at a given precision. The paper's protocol cannot tell a zero from the noise around
   * it, so a number with such noise is converted as under {@code sealed}, unless it is never zero.
   */
  static Power of(Fixed x, int precision, boolean neverZero) {
    Context context = x.context();
    double relativeError = x.beyondThreshold().relativeError();
    context.require(relativeError, -6);
    boolean noisyZero = x.threshold().signum() > 0;
    boolean paper = context.profile() == Profile.PAPER && (neverZero || !noisyZero);
    BigInteger cutoff = paper ? BigInteger.ZERO : x.cutoff();
    SecAddRes conversion = new SecAddRes(context, x.held(), precision);
    Power units =
        context.convertOnce(
            List.of(x.held().shares(), x.held().range(), precision, cutoff, paper),
            () -> conversion.convert(paper, cutoff));
    Fixed log2 = units.log2().plus(conversion.logOfUnit(x.scale()));
    double error = Accuracy.sum(log2.error(), relativeError + 1);
    return new Power(
        units.minus(),
        neverZero ? Bit.FALSE : units.zero(),
        log2.with(log2.accuracy().withErrors(Accuracy.NONE, error)));
  }

  /** Magnitudes up to the cutoff become zero. */
  private Power convert(boolean paper, BigInteger cutoff) {
    BigInteger least = x.range().leastMagnitude().max(cutoff.add(BigInteger.ONE));
    boolean alwaysZero = x.range().greatestMagnitude().compareTo(cutoff) <= 0;
    if (alwaysZero || x.isConstant()) {
      Fixed log2 = logarithm(Int.constant(circuit, BigMath.log2(least, p)), 1);
      return new Power(Bit.of(x.range().high().signum() < 0), Bit.of(alwaysZero), log2);
    }
    return paper ? paper(least) : sealed(least, cutoff);
  }

  /**
   * Every row is flagged as zero or has a magnitude of {@code least} or more. The interval and the
   * test for zero alone see to that; no error bound is trusted with it.
   */
  private Power sealed(BigInteger least, BigInteger cutoff) {
    boolean noisyZero = cutoff.signum() > 0;
    int q = p + SEALED_HIDDEN_BITS;
    Wire mask = circuit.draw(Party.TWO, Mask.Law.MANTISSA, q);
    // So many more low bits lie below the mantissa of even the least value.
    int unused = least.bitLength() - 1;
    int top = length - unused + p + 1;
    List<Bit> y = Adder.bits(circuit, masked(mask, q - p + unused), top + 1, context.network());
    Bit minus = x.range().low().signum() > 0 ? Bit.FALSE : y.get(top);
    List<Bit> magnitude = y.subList(0, top).stream().map(minus::xor).toList();
    // The shift and the complement take two units at most, which can bring a power of two down.
    int lowest = least.shiftLeft(p).shiftRight(unused).subtract(BigInteger.TWO).bitLength() - 1;
    Normalised normal =
        Normalised.of(circuit, magnitude, Math.min(lowest, p), p, context.network());
    // Near a cutoff, whether y has a leading one depends on R, and would skew the law of what is
    // opened. So there x itself decides. With no cutoff y is either 0 or at least 2^p, for any R.
    Bit zero =
        noisyZero
            ? SecCom.isWithin(x, cutoff)
            : normal.zero().and(Bit.of(x.range().containsZero()));

    // A zero has no mantissa, so the mask's own stands in: it has the same law as any other.
    Wire maskFraction = circuit.ring(new Shift.Right(q - p), Holder.TWO, mask);
    List<Wire> opened = new ArrayList<>();
    for (int i = 0; i < p; i++) {
      Bit own = normal.fraction().get(i);
      Bit standIn = Bit.of(circuit, circuit.slice(maskFraction, i));
      Bit z = noisyZero ? zero.choose(standIn, own) : own.xor(zero.and(standIn));
      opened.add(Disclosure.openToPartyOne(circuit, z.wire(circuit)));
    }
    Wire mantissa = circuit.ring(BitOp.JOIN, Holder.ONE, opened.toArray(Wire[]::new));

    // Widening the shift as a whole takes one wide correction, and not one for each of its bits.
    Int shift = Selection.toInt(circuit, normal.shift());
    Int exponent =
        Widening.of(
                circuit,
                shift.shares(),
                shift.range(),
                shift.range().shareBits() + SHIFT_SLACK_BITS)
            .negate()
            .plus(length);
    Wire logs =
        quotient(
            circuit.ring(new OwnShare.MantissaLog(p), Holder.ONE, mantissa),
            circuit.ring(new OwnShare.MantissaLog(p), Holder.TWO, maskFraction));
    Wire log2 = circuit.add(exponent.shiftLeft(p).shares(), logs);
    double low = BigMath.log2(least) - (noisyZero ? 2 : 0);
    double high = zero.isFalse() ? BigMath.log2(x.range().greatestMagnitude()) : length;
    return new Power(knownSign(minus), zero, logarithm(log2, low, high));
  }

  private Power paper(BigInteger least) {
    Opened u = open();
    Wire magnitude = circuit.ring(BitOp.FLIP_WHERE, Holder.ONE, u.firstMinus, u.first);
    Int size = Int.of(circuit, magnitude, new Interval(BigInteger.ZERO, ones(u.firstBits)));
    Bit zero = x.range().containsZero() ? size.isZero() : Bit.FALSE;
    Int nonZero = size.plus(Selection.toInt(circuit, zero).shiftLeft(p));
    Wire maskMagnitude = circuit.ring(BitOp.NEGATE_WHERE, Holder.TWO, u.maskMinus, u.mask);
    Wire logs =
        quotient(
            circuit.ring(new OwnShare.IntegerLog(u.firstBits, p), Holder.ONE, nonZero.shares()),
            circuit.ring(new OwnShare.IntegerLog(u.q + Mask.SPREAD, p), Holder.TWO, maskMagnitude));
    Wire log2 = circuit.add(logs, x.constant(u.q - p).shiftLeft(p).shares());
    // In place of a zero party 1 takes u1 = 1, which leaves the logarithm of 1 / R.
    double low = zero.isFalse() ? BigMath.log2(least) : -Mask.SPREAD;
    double high = BigMath.log2(x.range().greatestMagnitude());
    return new Power(knownSign(u.minus(circuit)), zero, logarithm(log2, low, high));
  }

  /** The paper's shares: u1 * 2^p at party 1 and 2^q / u2 at party 2, each with its sign. */
  private record Opened(
      Wire first, Wire firstMinus, int firstBits, Wire mask, Wire maskMinus, int q) {
    Bit minus(Circuit circuit) {
      return Bit.of(circuit, firstMinus).xor(Bit.of(circuit, maskMinus));
    }
  }

  private Opened open() {
    int q = length + PAPER_HIDDEN_BITS + p;
    int bits = length + p + Mask.SPREAD;
    Wire mask = circuit.draw(Party.TWO, Mask.Law.SPREAD_MANTISSA, q);
    Wire first = Disclosure.openToPartyOne(circuit, masked(mask, q - p));
    Wire firstMinus = circuit.bits(new Shift.BitAt(bits), Holder.ONE, first);
    Wire maskMinus = circuit.bits(new Shift.BitAt(q + Mask.SPREAD), Holder.TWO, mask);
    return new Opened(first, firstMinus, bits, mask, maskMinus, q);
  }

  /**
   * Under the paper profile, the sign of an integer that is never zero, as Algorithm 5 takes it.
   */
  static Bit paperSign(Context context, Int nonZero) {
    Circuit circuit = context.circuit();
    // A sign needs no precision, but a mask has at least 63 bits after its point.
    SecAddRes conversion = new SecAddRes(context, nonZero, 63 - PAPER_HIDDEN_BITS);
    return Bit.of(
        circuit,
        circuit.once(
            List.of(SecAddRes.class, nonZero.shares()),
            () -> conversion.open().minus(circuit).wire(circuit)));
  }

  /** Shares of x * R, less its low bits. Party 1 sends one element. */
  private Wire masked(Wire mask, int dropped) {
    Wire product =
        circuit.add(
            SecMulRes.timesDrawn(circuit, x.shares(), mask),
            circuit.ring(RingOp.MULTIPLY, Holder.TWO, x.shares(), mask));
    return circuit.ring(new Shift.Right(dropped), Holder.BOTH, product);
  }

  private Wire quotient(Wire logAtOne, Wire logAtTwo) {
    return circuit.add(logAtOne, circuit.ring(RingOp.NEGATE, Holder.TWO, logAtTwo));
  }

  private Bit knownSign(Bit computed) {
    if (x.range().low().signum() >= 0 || x.range().high().signum() <= 0) {
      return Bit.of(x.range().low().signum() < 0);
    }
    return computed;
  }

  private Fixed logarithm(Wire shares, double low, double high) {
    BigInteger from = BigInteger.valueOf((long) Math.floor(low * 1024) - 1).shiftLeft(p - 10);
    BigInteger to = BigInteger.valueOf((long) Math.ceil(high * 1024) + 1).shiftLeft(p - 10);
    return logarithm(Int.of(circuit, shares, new Interval(from.min(to), to)), LOG_ERROR_BITS);
  }

  private Fixed logarithm(Int held, int errorBits) {
    Accuracy errors =
        new Accuracy(Accuracy.NONE, errorBits - p, -Accuracy.CANCELLATION_BITS, false);
    return new Fixed(context, held, Scale.binary(p), errors);
  }

  private Fixed logOfUnit(Scale scale) {
    BigInteger twos = BigInteger.valueOf(scale.twos()).shiftLeft(p);
    BigInteger fives = BigMath.log2(Scale.FIVE.pow(scale.fives()), p);
    return logarithm(Int.constant(circuit, twos.add(fives).negate()), 1);
  }

  private static BigInteger ones(int bits) {
    return BigMath.one(bits).subtract(BigInteger.ONE);
  }
}
