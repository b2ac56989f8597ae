package io.twofold.protocols.real;

import io.twofold.protocols.local.BigMath;
import java.math.BigInteger;

/**
 * Algorithm 7: log|x| = log|u1| + log|u2|. {@link SecAddRes} leaves each party with the logarithm
 * of its own factor, so all that remains is the change of base. Leaks what that does.
 */
public final class SecLog {
  private SecLog() {}

  /** The binary logarithm of the magnitude; of zero, some number within the bounds. */
  public static Fixed binary(Real x) {
    Fixed log2 = x.toPower().log2();
    double least = x.isExact() ? -x.distinctFromOneBits() - 1 : -Accuracy.CANCELLATION_BITS;
    return log2.with(log2.accuracy().withLeast(least, x.isExact()));
  }

  public static Fixed natural(Real x) {
    return binary(x).timesIrrational(BigMath::ln2);
  }

  public static Fixed decimal(Real x) {
    return binary(x)
        .timesIrrational(bits -> BigMath.one(2 * bits).divide(BigMath.log2(BigInteger.TEN, bits)));
  }
}
