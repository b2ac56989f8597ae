package io.twofold.datasets.reveal;

import io.twofold.spark.format.ResultColumn;
import java.util.List;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;

/**
 * A p-value, which the analyst derives from a test's statistic. It is stored as a DOUBLE column
 * that has the parts (f, df1, df2) and no value: the square of a t has df1 = 1, and a chi-square
 * over its degrees of freedom has an infinite df2.
 */
final class PValue {
  private PValue() {}

  static boolean isStoredIn(ResultColumn column) {
    return column.type().equalsIgnoreCase("DOUBLE") && !column.parts().isEmpty();
  }

  static double of(List<@Nullable Object> parts) {
    double[] values =
        parts.stream()
            .mapToDouble(part -> part instanceof Number n ? n.doubleValue() : Double.NaN)
            .toArray();
    if (values.length != 3) {
      throw new ArithmeticException("A p-value has three parts");
    }
    return upperTail(values[0], values[1], values[2]);
  }

  /** Of the F distribution. Not one less the lower tail, which would lose a small p. */
  private static double upperTail(double f, double df1, double df2) {
    if (f == Double.POSITIVE_INFINITY) {
      return 0;
    }
    if (df2 == Double.POSITIVE_INFINITY) {
      return Gamma.regularizedGammaQ(df1 / 2, df1 * f / 2);
    }
    double whole = df1 * f + df2;
    return f < 1
        ? 1 - Beta.regularizedBeta(df1 * f / whole, df1 / 2, df2 / 2)
        : Beta.regularizedBeta(df2 / whole, df2 / 2, df1 / 2);
  }
}
