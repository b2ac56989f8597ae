package io.twofold.protocols.real;

import io.twofold.protocols.Profile;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import java.math.BigInteger;

/**
 * Algorithm 5: a comparison is the sign of a difference. The paper reveals it, and here it stays a
 * shared bit.
 *
 * <p>Under {@code sealed} an adder takes the sign, and nothing leaks. Under {@code paper} it is the
 * product of the signs of SecAddRes's factors, and party 1 learns the blurred magnitude of the
 * difference. A test for equality is always sealed, since a zero factor would give it away.
 */
public final class SecCom {
  private SecCom() {}

  public static Bit isNegative(Fixed d) {
    Int beyondNoise = d.held().plus(d.threshold());
    Interval range = beyondNoise.range();
    boolean decided = range.low().signum() >= 0 || range.high().signum() < 0;
    return d.context().profile() == Profile.SEALED || decided
        ? beyondNoise.isNegative()
        : SecAddRes.paperSign(d.context(), beyondNoise.shiftLeft(1).plus(1));
  }

  public static Bit isPositive(Fixed d) {
    return isNegative(d.negate());
  }

  public static Bit isZero(Fixed d) {
    return isWithin(d.held(), d.threshold());
  }

  /** Whether |x| is at most a public bound. Leaks nothing under either profile. */
  static Bit isWithin(Int x, BigInteger bound) {
    if (bound.signum() == 0) {
      return x.isZero();
    }
    Bit below = x.plus(bound).isNegative();
    return below.xor(x.negate().plus(bound).isNegative()).not();
  }
}
