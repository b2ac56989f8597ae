package io.twofold.protocols.integer;

import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.LocalOp;
import io.twofold.protocols.circuit.RingOp;
import io.twofold.protocols.circuit.Shift;
import io.twofold.protocols.circuit.Wire;
import java.math.BigInteger;

/**
 * Algorithm 1: sums, and products with public numbers. Each party works on its own shares, and one
 * of them holds a public bias as its share of a constant. No message is sent.
 */
public final class SecLinear {
  private static final Interval MINUS_ONE = Interval.of(-1, -1);

  private SecLinear() {}

  static Int add(Int x, Int y) {
    if (x.range().equals(Interval.ZERO) || y.range().equals(Interval.ZERO)) {
      return x.range().equals(Interval.ZERO) ? y : x;
    }
    Circuit circuit = x.circuit();
    return Int.of(circuit, circuit.add(x.shares(), y.shares()), x.range().plus(y.range()));
  }

  static Int subtract(Int x, Int y) {
    if (x.shares().equals(y.shares())) {
      return x.constant(0);
    }
    if (x.isConstant() || y.isConstant()) {
      return add(x, y.negate());
    }
    Holder holder = x.shares().holder().union(y.shares().holder());
    Wire difference = x.circuit().ring(RingOp.SUBTRACT, holder, x.shares(), y.shares());
    return Int.of(x.circuit(), difference, x.range().plus(y.range().times(MINUS_ONE)));
  }

  static Int scale(Int x, BigInteger a) {
    Circuit circuit = x.circuit();
    Interval range = x.range().times(Interval.of(a));
    if (a.equals(BigInteger.ONE) || range.isPoint()) {
      return range.isPoint() ? Int.constant(circuit, range.low()) : x;
    }
    LocalOp op = scaling(a);
    Wire shares = circuit.ring(op, x.shares().holder(), x.shares());
    Wire clear = x.clear() == null ? null : circuit.ring(op, Holder.BOTH, x.clear());
    return new Int(circuit, shares, range, clear);
  }

  private static LocalOp scaling(BigInteger a) {
    if (a.equals(MINUS_ONE.low())) {
      return RingOp.NEGATE;
    }
    boolean powerOfTwo = a.signum() > 0 && a.bitCount() == 1;
    return powerOfTwo ? new Shift.Right(-a.getLowestSetBit()) : new RingOp.Times(a);
  }
}
