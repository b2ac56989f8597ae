package io.twofold.protocols.aggregate;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** One variable's values, with the textbook's two-pass statistics in arbitrary precision. */
record Sample(List<BigDecimal> values) {
  static final MathContext DIGITS = new MathContext(120);

  static Sample of(List<List<String>> rows, int column) {
    return new Sample(rows.stream().map(row -> new BigDecimal(row.get(column))).toList());
  }

  Sample map(UnaryOperator<BigDecimal> f) {
    return new Sample(values.stream().map(f).toList());
  }

  BigDecimal n() {
    return BigDecimal.valueOf(values.size());
  }

  BigDecimal sum() {
    return values.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  BigDecimal product() {
    return values.stream().reduce(BigDecimal.ONE, BigDecimal::multiply);
  }

  BigDecimal mean() {
    return over(sum(), n());
  }

  Sample centred() {
    BigDecimal mean = mean();
    return map(value -> value.subtract(mean));
  }

  /** The mean of a power of the deviations. */
  BigDecimal moment(int power) {
    return settled(centred().map(deviation -> deviation.pow(power)).mean());
  }

  BigDecimal variance() {
    return over(comoment(this), n().subtract(BigDecimal.ONE));
  }

  BigDecimal dot(Sample other) {
    return IntStream.range(0, values.size())
        .mapToObj(i -> values.get(i).multiply(other.values.get(i)))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  /** The sum of the products of the deviations. */
  BigDecimal comoment(Sample other) {
    return settled(centred().dot(other.centred()));
  }

  /** Throws an ArithmeticException where SQL gives NULL. */
  static BigDecimal over(BigDecimal a, BigDecimal b) {
    return a.divide(b, DIGITS);
  }

  /** Drops what the rounded means left of a zero. */
  static BigDecimal settled(BigDecimal x) {
    return x.setScale(70, RoundingMode.HALF_EVEN);
  }
}
