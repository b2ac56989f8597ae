package io.twofold.protocols.aggregate;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Value;
import java.util.List;

/** SQL's {@code regr_*} family, over the rows on which neither y nor x is NULL. */
public final class Regression {
  private static final int Y = 0;
  private static final int X = 1;

  private Regression() {}

  public static Aggregate count(Summation rows, Num y, Num x, Bit wanted) {
    return Sums.count(rows, wanted.andNot(y.isNull().or(x.isNull())));
  }

  public static Aggregate avgx(Summation rows, Num y, Num x, Bit wanted) {
    return Sums.mean(rows, x, wanted.andNot(y.isNull()));
  }

  public static Aggregate avgy(Summation rows, Num y, Num x, Bit wanted) {
    return Sums.mean(rows, y, wanted.andNot(x.isNull()));
  }

  public static Aggregate sxx(Summation rows, Num y, Num x, Bit wanted) {
    return deviations(new Moments(rows, List.of(x), wanted.andNot(y.isNull())), 0);
  }

  public static Aggregate syy(Summation rows, Num y, Num x, Bit wanted) {
    return deviations(new Moments(rows, List.of(y), wanted.andNot(x.isNull())), 0);
  }

  public static Aggregate sxy(Summation rows, Num y, Num x, Bit wanted) {
    return deviations(new Moments(rows, List.of(y, x), wanted), 1);
  }

  private static Aggregate deviations(Moments moments, int second) {
    Moments.Moment central = moments.central(0, second);
    return totals ->
        moments
            .statistic(totals, Num.of(central.apply(totals).divide(moments.count(totals))))
            .nullWhere(moments.fewerThan(totals, 1));
  }

  /** NULL where x is constant. */
  public static Aggregate slope(Summation rows, Num y, Num x, Bit wanted) {
    Line line = Line.of(rows, y, x, wanted);
    return totals -> line.statistic(totals, line.slope(totals));
  }

  /** NULL where x is constant. */
  public static Aggregate intercept(Summation rows, Num y, Num x, Bit wanted) {
    Line line = Line.of(rows, y, x, wanted);
    Moments.Moment ys = line.moments.raw(Y);
    Moments.Moment xs = line.moments.raw(X);
    return totals -> {
      Real xx = line.xx.apply(totals);
      Real above = ys.apply(totals).times(xx).minus(xs.apply(totals).times(line.xy.apply(totals)));
      return line.statistic(totals, above.divide(xx.times(line.moments.count(totals))));
    };
  }

  /** NULL where x is constant, and else 1 where y is. */
  public static Aggregate r2(Summation rows, Num y, Num x, Bit wanted) {
    Line line = Line.of(rows, y, x, wanted);
    Moments.Moment yy = line.moments.central(Y, Y);
    return totals -> {
      Real spread = yy.apply(totals);
      Num r2 =
          line.statistic(totals, line.slope(totals).times(line.xy.apply(totals)).divide(spread));
      Bit level = spread.isZero().and(line.moments.isFinite(totals, Y));
      return Value.choose(level, r2.constant(1).nullWhere(r2.isNull()), r2);
    };
  }

  private record Line(Moments moments, Moments.Moment xx, Moments.Moment xy) {
    static Line of(Summation rows, Num y, Num x, Bit wanted) {
      Moments moments = new Moments(rows, List.of(y, x), wanted);
      return new Line(moments, moments.central(X, X), moments.central(Y, X));
    }

    Real slope(Totals totals) {
      return xy.apply(totals).divide(xx.apply(totals));
    }

    Num statistic(Totals totals, Real value) {
      Bit upright = xx.apply(totals).isZero().and(moments.isFinite(totals, X));
      return moments.statistic(totals, Num.of(value)).nullWhere(upright);
    }
  }
}
