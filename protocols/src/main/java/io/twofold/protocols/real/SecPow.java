package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;
import java.math.BigInteger;
import java.util.List;

/**
 * Algorithm 8: a product of integer powers. Each base goes through {@link SecAddRes}, all in the
 * same rounds, and each party multiplies the powers of its own factors. The result stays in
 * multiplicative form until an additive one is needed. Leaks what SecAddRes does.
 */
public final class SecPow {
  private SecPow() {}

  /** Zero to a negative power is some number within the bounds; the caller flags that row. */
  public static Power of(List<Power> bases, List<BigInteger> exponents) {
    Power product = power(bases.get(0), exponents.get(0));
    for (int j = 1; j < bases.size(); j++) {
      product = product.times(power(bases.get(j), exponents.get(j)));
    }
    return product;
  }

  public static Power divide(Power x, Power y) {
    return of(List.of(x, y), List.of(BigInteger.ONE, BigInteger.ONE.negate()));
  }

  public static Power power(Power base, BigInteger exponent) {
    Fixed log2 = base.log2();
    return new Power(
        exponent.testBit(0) ? base.minus() : Bit.FALSE,
        exponent.signum() > 0 ? base.zero() : Bit.FALSE,
        log2.times(Fixed.whole(log2.context(), log2.held().constant(1).times(exponent))));
  }

  /**
   * The n-ary product. A tree of SecMul sends 4(n - 1) elements in log2 n rounds, and the product
   * of factors 2n + 2 in 3, so the paper takes the tree for up to 4 factors. A tree is also exact,
   * and under {@code sealed} it is the cheaper for as long as its integers stay narrow.
   */
  public static Real product(List<Real> factors) {
    Context context = factors.get(0).context();
    boolean tree =
        switch (context.profile()) {
          case PAPER -> factors.size() <= 4;
          case SEALED -> factors.stream().mapToInt(Real::bits).sum() <= Real.EXACT_BITS;
        };
    List<Real> operands = tree ? factors : factors.stream().map(f -> Real.of(f.toPower())).toList();
    return balanced(operands);
  }

  private static Real balanced(List<Real> factors) {
    int half = factors.size() / 2;
    return half == 0
        ? factors.get(0)
        : balanced(factors.subList(0, half)).times(balanced(factors.subList(half, factors.size())));
  }
}
