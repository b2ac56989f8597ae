package io.twofold.protocols.real;

/**
 * A public error bound: a computed value is within 2^relative * |v| + 2^absolute of the true v. All
 * three numbers are binary logarithms, so that no bound overflows.
 *
 * @param least the least magnitude of a true value other than zero
 * @param gap whether true values do keep that far from zero. Where inexact values can cancel they
 *     do not, and {@code least} only places the threshold below which a value counts as zero
 */
public record Accuracy(double relative, double absolute, double least, boolean gap) {
  /** The logarithm of no error. */
  public static final double NONE = Double.NEGATIVE_INFINITY;

  /** How many bits of two inexact values may cancel before their difference counts as zero. */
  static final int CANCELLATION_BITS = 60;

  /**
   * Where a true value can lie at a tie's edge, the noise is this many bits smaller than the tie is
   * wide. Only so close to the edge can two equal values fall on different sides of it.
   */
  static final int EDGE_BITS = 32;

  public boolean isExact() {
    return relative == NONE && absolute == NONE;
  }

  /** The relative error of the worst value other than zero. */
  public double worstRelative() {
    return sum(relative, absolute - least);
  }

  public Accuracy withLeast(double newLeast, boolean newGap) {
    return new Accuracy(relative, absolute, newLeast, newGap);
  }

  public Accuracy withErrors(double newRelative, double newAbsolute) {
    return new Accuracy(newRelative, newAbsolute, least, gap);
  }

  /** The logarithm of the sum of two bounds. */
  public static double sum(double a, double b) {
    double greater = Math.max(a, b);
    return Math.min(a, b) == NONE
        ? greater
        : greater + StrictMath.log1p(StrictMath.pow(2, -Math.abs(a - b))) / StrictMath.log(2);
  }
}
