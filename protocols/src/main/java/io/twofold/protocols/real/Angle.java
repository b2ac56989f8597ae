package io.twofold.protocols.real;

import io.twofold.protocols.Party;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.RingOp;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Widening;
import io.twofold.protocols.local.BigMath;
import java.math.BigInteger;
import java.util.List;

/** The sine and cosine of each party's share of an angle, taken in turns so that it may wrap. */
final class Angle {
  private final Fixed radians;
  private final Circuit circuit;
  private final int p;
  final Wire sines;
  final Wire cosines;

  Angle(Fixed radians) {
    this.radians = radians;
    circuit = radians.context().circuit();
    p = radians.context().precision();
    Scale scale = radians.scale();
    int point = radians.held().range().signedBits() + p + 4;
    int work = point + Math.max(0, -scale.twos()) + 8;
    BigInteger turnsPerUnit =
        BigMath.one(point - 1 + work)
            .shiftRight(scale.twos())
            .divide(BigMath.pi(work).multiply(Scale.FIVE.pow(scale.fives())));
    Int turns = radians.held().times(turnsPerUnit).shiftRightRoughly(point - p - 2);
    Wire quarter = circuit.ring(new RingOp.Constant(BigMath.one(p)), Holder.BOTH);
    sines = circuit.ring(new OwnShare.Sine(p), Holder.BOTH, turns.shares());
    cosines = circuit.ring(new OwnShare.Sine(p), Holder.BOTH, circuit.add(turns.shares(), quarter));
  }

  Wire negatedAtPartyOne(Wire factors) {
    return circuit.ring(RingOp.NEGATE, Holder.ONE, circuit.own(Party.ONE, factors));
  }

  /** Two SecMulRes in one round, summed: a number of at most 2^log2Max. */
  Fixed combine(SecMulRes.Factors m, SecMulRes.Factors n, double log2Max) {
    // Each factor is off by 4 units, and its angle by 2 more; four such errors add up to 17.
    double error = Accuracy.sum(5 - p, radians.error());
    BigInteger most = BigMath.atLeast(Accuracy.sum(log2Max, error + 1) + 2 * p);
    Interval range = Interval.within(most.min(BigMath.atLeast(2 * p + 1e-6)));
    Wire sum = SecMulRes.sum(circuit, List.of(m, n));
    Int held = Widening.of(circuit, sum, range, range.shareBits() + circuit.slackBits());
    Accuracy errors = new Accuracy(Accuracy.NONE, error, least(), radians.isExact());
    return new Fixed(radians.context(), held, Scale.binary(2 * p), errors).trim();
  }

  /**
   * How near an angle can come to a multiple of pi / 2. The multiples fall between exact angles as
   * if at random, so the nearest is about one step over their number away; 32 bits are the margin.
   */
  private double least() {
    double step =
        radians.isExact()
            ? radians.scale().log2Unit() - 32
            : Math.min(radians.log2Least(), -Accuracy.CANCELLATION_BITS) - 8;
    return Math.min(step, -32) - Math.max(0, radians.log2Max());
  }
}
