package io.twofold.protocols.integer;

import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.bits.Adder;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Prefix;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.RingOp;
import io.twofold.protocols.circuit.Shift;
import io.twofold.protocols.circuit.Wire;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A secret integer on each row. Its wire gives additive shares modulo 2^w for whatever w a reader
 * needs, so nothing overflows.
 *
 * @param clear a wire on which both parties hold the value itself, if it is public
 */
public record Int(Circuit circuit, Wire shares, Interval range, @Nullable Wire clear) {
  /** The widest integer: room for the longest text. */
  public static final int MAX_BITS = 1 << 20;

  public Int {
    if (range.signedBits() > MAX_BITS) {
      throw new Refusal(
          "A value could need " + range.signedBits() + " bits, and the limit is " + MAX_BITS + ".",
          "Narrow the columns with --range, or round a part of the expression.");
    }
  }

  public static Int of(Circuit circuit, Wire shares, Interval range) {
    circuit.declare(shares, range.low(), range.high());
    return range.isPoint() ? constant(circuit, range.low()) : new Int(circuit, shares, range, null);
  }

  public static Int constant(Circuit circuit, BigInteger value) {
    Wire shares = circuit.ring(new RingOp.Constant(value), Holder.ONE);
    return new Int(circuit, shares, Interval.of(value), null);
  }

  /** A field that holds shares modulo 2^bits. */
  public static Int stored(Circuit circuit, String field, Interval range, int bits) {
    return Widening.of(circuit, circuit.input(field), range, bits);
  }

  /** A field that holds the value itself at both parties, in two's complement. */
  public static Int inClear(Circuit circuit, String field, Interval range, int bits) {
    Wire clear = circuit.ring(new Shift.SignExtend(bits), Holder.BOTH, circuit.input(field));
    return range.isPoint()
        ? constant(circuit, range.low())
        : new Int(circuit, circuit.own(Party.ONE, clear), range, clear);
  }

  public Int constant(long value) {
    return constant(circuit, BigInteger.valueOf(value));
  }

  public boolean isConstant() {
    return range.isPoint();
  }

  /** The same shares under tighter bounds, which the caller knows to hold on every row. */
  public Int within(Interval bounds) {
    return of(circuit, shares, range.clip(bounds));
  }

  public Int within(BigInteger low, BigInteger high) {
    return within(new Interval(low, high));
  }

  public Int plus(Int other) {
    return SecLinear.add(this, other);
  }

  public Int plus(BigInteger constant) {
    return plus(constant(circuit, constant));
  }

  public Int plus(long constant) {
    return plus(constant(constant));
  }

  public Int minus(Int other) {
    return SecLinear.subtract(this, other);
  }

  public Int negate() {
    return times(-1);
  }

  public Int times(BigInteger constant) {
    return SecLinear.scale(this, constant);
  }

  public Int times(long constant) {
    return times(BigInteger.valueOf(constant));
  }

  public Int times(Int other) {
    return SecMul.product(this, other);
  }

  public Int shiftLeft(int bits) {
    return times(BigInteger.ONE.shiftLeft(bits));
  }

  /** Free: each party shifts its own share, and the quotient's floor may come out one too low. */
  public Int shiftSharesRight(int bits) {
    if (bits <= 0) {
      return shiftLeft(-bits);
    }
    Interval floor = range.shiftRight(bits);
    Wire shifted = circuit.ring(new Shift.Right(bits), shares.holder(), shares);
    return of(circuit, shifted, isConstant() ? floor : floor.plus(Interval.of(-1, 0)));
  }

  /** Free: the quotient by 2^bits to within one, and right on average. */
  public Int shiftRightRoughly(int bits) {
    return bits <= 0 || isConstant() ? shiftSharesRight(bits) : shiftSharesRight(bits).plus(1);
  }

  /** The floor of the quotient by 2^bits, with the carry that the free shift loses. */
  public Int shiftRightExactly(int bits) {
    if (bits <= 0 || isConstant()) {
      return shiftSharesRight(bits);
    }
    Int carry = Selection.toInt(circuit, Adder.carry(circuit, shares, bits));
    return shiftSharesRight(bits).plus(carry).within(range.shiftRight(bits));
  }

  /** The low bits in two's complement, lowest first. */
  public List<Bit> bits(int count, Prefix network) {
    return Adder.bits(circuit, shares, count, network);
  }

  /** The lowest bit is free: no carry reaches it. */
  public Bit isOdd() {
    return isConstant()
        ? Bit.of(range.low().testBit(0))
        : Bit.of(circuit, circuit.bits(new Shift.BitAt(0), shares.holder(), shares));
  }

  /** The sign, by an adder over just the bits that the interval needs. Leaks nothing. */
  public Bit isNegative() {
    if (range.low().signum() >= 0 || range.high().signum() < 0) {
      return Bit.of(range.high().signum() < 0);
    }
    return Adder.bit(circuit, shares, range.signedBits() - 1);
  }

  /** Whether one share is the other's negative, bit for bit. Leaks nothing. */
  public Bit isZero() {
    if (isConstant() || !range.containsZero()) {
      return Bit.of(range.containsZero());
    }
    Wire opposed = circuit.ring(RingOp.NEGATE_AT_PARTY_TWO, shares.holder(), shares);
    return Bit.any(
            IntStream.range(0, range.greatestMagnitude().bitLength())
                .mapToObj(i -> Bit.of(circuit, circuit.slice(opposed, i)))
                .toList())
        .not();
  }

  public Int zeroUnless(Bit keep) {
    Int kept = Selection.zeroUnless(keep, this);
    if (!keep.isTrue() && !keep.isFalse()) {
      circuit.noteSelection(kept.shares, shares, () -> keep.wire(circuit));
    }
    return kept;
  }

  public Int negateWhere(Bit negate) {
    if (negate.isFalse()) {
      return this;
    }
    return negate.isTrue() ? negate() : Selection.choose(negate, negate(), this);
  }

  public Int abs() {
    BigInteger least = range.containsZero() ? BigInteger.ZERO : range.leastMagnitude();
    return negateWhere(isNegative()).within(new Interval(least, range.greatestMagnitude()));
  }

  /** Shares of the sum over the batch, as one row. */
  public Wire total() {
    return circuit.total(shares);
  }
}
