package io.twofold.cli.bench;

import io.twofold.protocols.Failure;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Holds an answer against plain Spark's, so that a wrong one is never given a time. */
public enum Check {
  /** The promise for a DOUBLE. */
  ROWS(1e-12),
  /** Looser, since plain Spark rounds at each of millions of additions. */
  TOTAL(1e-9);

  private final double tolerance;

  Check(double tolerance) {
    this.tolerance = tolerance;
  }

  /** The worst error of a DOUBLE. A cell of any other type must be equal. */
  public double worstError(
      Workload workload, List<List<@Nullable Object>> answer, List<Row> plain) {
    double worst = answer.size() == plain.size() ? 0 : Double.POSITIVE_INFINITY;
    for (int row = 0; row < Math.min(answer.size(), plain.size()); row++) {
      for (int i = 0; i < plain.get(row).size(); i++) {
        worst = Math.max(worst, error(answer.get(row).get(i), plain.get(row).get(i), workload));
      }
    }
    if (Double.isNaN(worst) || worst > tolerance) {
      throw new Failure(
          "The answer of %s differs from plain Spark's, by %s.".formatted(workload.label(), worst),
          "This is a fault in Twofold; report it with this command.");
    }
    return worst;
  }

  private static double error(@Nullable Object ours, @Nullable Object plain, Workload workload) {
    if (Objects.equals(ours, plain)) {
      return 0;
    } else if (ours instanceof Long a && plain instanceof Integer b) {
      return a == b.longValue() ? 0 : Double.POSITIVE_INFINITY;
    } else if (ours instanceof Double a && plain instanceof Double b) {
      return Math.abs(a - b) / Math.max(Math.abs(b), workload.errorFloor());
    } else if (ours instanceof BigDecimal a && plain instanceof BigDecimal b) {
      return a.compareTo(b) == 0 ? 0 : Double.POSITIVE_INFINITY;
    }
    return Double.POSITIVE_INFINITY;
  }
}
