package io.twofold.protocols.real;

/**
 * A public error bound: a computed value is within 2^relative * |v| + 2^absolute of the true v. All
 * three parts are binary logarithms, so that no bound overflows.
 *
 * @param least the least magnitude of a true value other than zero. Where inexact values can cancel
 *     it is a convention, finer than a double's: what lies well below it counts as zero
 */
public record Accuracy(double relative, double absolute, double least) {
  /** The logarithm of no error. */
  public static final double NONE = Double.NEGATIVE_INFINITY;

  /** How many bits of two inexact values may cancel before their difference counts as zero. */
  static final int CANCELLATION_BITS = 60;

  public boolean isExact() {
    return relative == NONE && absolute == NONE;
  }

  /** The relative error of the worst value other than zero. */
  public double worstRelative() {
    return sum(relative, absolute - least);
  }

  public Accuracy withLeast(double newLeast) {
    return new Accuracy(relative, absolute, newLeast);
  }

  /** The logarithm of the sum of two bounds. */
  public static double sum(double a, double b) {
    double greater = Math.max(a, b);
    return Math.min(a, b) == NONE
        ? greater
        : greater + StrictMath.log1p(StrictMath.pow(2, -Math.abs(a - b))) / StrictMath.log(2);
  }
}
