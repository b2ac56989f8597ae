package io.twofold.protocols.aggregate;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Num;
import java.util.List;

/** Variances, covariances, correlation and the higher moments. */
public final class Spread {
  private Spread() {}

  /** Whether a variance divides by n or by n - 1. */
  public enum Of {
    POPULATION(0),
    SAMPLE(1);

    private final int lost;

    Of(int lost) {
      this.lost = lost;
    }
  }

  public static Aggregate variance(Summation rows, Num x, Bit wanted, Of kind) {
    return covariance(new Moments(rows, List.of(x), wanted), 0, kind);
  }

  public static Aggregate covariance(Summation rows, Num x, Num y, Bit wanted, Of kind) {
    return covariance(new Moments(rows, List.of(x, y), wanted), 1, kind);
  }

  private static Aggregate covariance(Moments moments, int second, Of kind) {
    Moments.Moment central = moments.central(0, second);
    return totals -> {
      Real n = moments.count(totals);
      Real degrees = n.minus(n.constant(kind.lost)).abs();
      return moments
          .statistic(totals, Num.of(central.apply(totals).divide(n.times(degrees))))
          .nullWhere(moments.fewerThan(totals, kind.lost + 1));
    };
  }

  public static Aggregate standardDeviation(Summation rows, Num x, Bit wanted, Of kind) {
    Aggregate variance = variance(rows, x, wanted, kind);
    return totals -> Exponentials.sqrt((Num) variance.finish(totals));
  }

  /** NULL where a variable is constant, even if the other holds a NaN. */
  public static Aggregate correlation(Summation rows, Num x, Num y, Bit wanted) {
    Moments moments = new Moments(rows, List.of(x, y), wanted);
    Moments.Moment xy = moments.central(0, 1);
    Moments.Moment xx = moments.central(0, 0);
    Moments.Moment yy = moments.central(1, 1);
    return totals -> {
      Real spread = xx.apply(totals).times(yy.apply(totals));
      Real root = Exponentials.sqrt(Num.of(spread)).real();
      Bit xConstant = xx.apply(totals).isZero().and(moments.isFinite(totals, 0));
      Bit yConstant = yy.apply(totals).isZero().and(moments.isFinite(totals, 1));
      return moments
          .statistic(totals, Num.of(xy.apply(totals).divide(root)))
          .nullWhere(Bit.any(List.of(xConstant, yConstant, moments.fewerThan(totals, 2))));
    };
  }

  /** n^2 times the third central sum, over the second's n-fold to the power 3/2. */
  public static Aggregate skewness(Summation rows, Num x, Bit wanted) {
    Moments moments = new Moments(rows, List.of(x), wanted);
    Moments.Moment central = moments.central(0, 0);
    Moments.Moment s1 = moments.raw(0);
    Moments.Moment s3 = moments.raw(0, 0, 0);
    return totals -> {
      Real m2 = central.apply(totals);
      Real m3 = third(moments.count(totals), s1.apply(totals), m2, s3.apply(totals));
      Real root = Exponentials.sqrt(Num.of(m2)).real();
      return ratio(moments, totals, m3.divide(m2.times(root)), m2)
          .nullWhere(moments.fewerThan(totals, 1));
    };
  }

  /** The excess kurtosis. */
  public static Aggregate kurtosis(Summation rows, Num x, Bit wanted) {
    Moments moments = new Moments(rows, List.of(x), wanted);
    Moments.Moment central = moments.central(0, 0);
    Moments.Moment s1 = moments.raw(0);
    Moments.Moment s3 = moments.raw(0, 0, 0);
    Moments.Moment s4 = moments.raw(0, 0, 0, 0);
    return totals -> {
      Real n = moments.count(totals);
      Real s = s1.apply(totals);
      Real m2 = central.apply(totals);
      Real m3 = third(n, s, m2, s3.apply(totals));
      Real lower = m3.times(n.constant(4)).plus(s.times(m2.times(n.constant(6)).plus(s.squared())));
      Real m4 = n.squared().times(n.times(s4.apply(totals))).minus(s.times(lower));
      return ratio(moments, totals, m4.divide(m2.squared()).minus(n.constant(3)), m2)
          .nullWhere(moments.fewerThan(totals, 1));
    };
  }

  private static Real third(Real n, Real s1, Real m2, Real s3) {
    return n.squared().times(s3).minus(s1.times(m2.times(n.constant(3)).plus(s1.squared())));
  }

  /** A statistic that is NULL where its divisor is zero, unless it is NaN. */
  private static Num ratio(Moments moments, Totals totals, Real quotient, Real divisor) {
    return moments
        .statistic(totals, Num.of(quotient))
        .nullWhere(divisor.isZero().andNot(moments.anyNonFinite(totals)));
  }
}
