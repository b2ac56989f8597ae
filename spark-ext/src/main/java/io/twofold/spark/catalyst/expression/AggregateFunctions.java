package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Regression;
import io.twofold.protocols.aggregate.Spread;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Sums;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Truth;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.RuntimeReplaceable;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.Corr;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.CountIf;
import org.apache.spark.sql.catalyst.expressions.aggregate.CovPopulation;
import org.apache.spark.sql.catalyst.expressions.aggregate.CovSample;
import org.apache.spark.sql.catalyst.expressions.aggregate.Kurtosis;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrAvgX;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrAvgY;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrCount;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrIntercept;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrR2;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrSXX;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrSXY;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrSYY;
import org.apache.spark.sql.catalyst.expressions.aggregate.RegrSlope;
import org.apache.spark.sql.catalyst.expressions.aggregate.Skewness;
import org.apache.spark.sql.catalyst.expressions.aggregate.StddevPop;
import org.apache.spark.sql.catalyst.expressions.aggregate.StddevSamp;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.catalyst.expressions.aggregate.VariancePop;
import org.apache.spark.sql.catalyst.expressions.aggregate.VarianceSamp;

/** The registry of aggregates that are computed from sums. */
final class AggregateFunctions {
  /** How one kind of aggregate asks for its sums, over the rows that are wanted. */
  @FunctionalInterface
  private interface Lowering {
    Aggregate apply(Summation rows, Call call, Bit wanted);
  }

  private interface OfOne {
    Aggregate apply(Summation rows, Num x, Bit wanted);
  }

  private interface OfTwo {
    Aggregate apply(Summation rows, Num x, Num y, Bit wanted);
  }

  private static final Map<Class<?>, Lowering> KNOWN =
      Map.ofEntries(
          any(Count.class, (rows, call, wanted) -> Sums.count(rows, wanted.andNot(call.anyNull()))),
          any(
              CountIf.class,
              (rows, call, wanted) -> Sums.count(rows, wanted.and(call.truth(0).isTrue()))),
          any(Max.class, (rows, call, wanted) -> Sums.any(rows, call.truth(0), wanted)),
          any(Min.class, AggregateFunctions::every),
          one(Sum.class, Sums::sum),
          any(Average.class, AggregateFunctions::mean),
          one(
              VarianceSamp.class,
              (rows, x, wanted) -> Spread.variance(rows, x, wanted, Spread.Of.SAMPLE)),
          one(
              VariancePop.class,
              (rows, x, wanted) -> Spread.variance(rows, x, wanted, Spread.Of.POPULATION)),
          one(
              StddevSamp.class,
              (rows, x, wanted) -> Spread.standardDeviation(rows, x, wanted, Spread.Of.SAMPLE)),
          one(
              StddevPop.class,
              (rows, x, wanted) -> Spread.standardDeviation(rows, x, wanted, Spread.Of.POPULATION)),
          two(
              CovSample.class,
              (rows, x, y, wanted) -> Spread.covariance(rows, x, y, wanted, Spread.Of.SAMPLE)),
          two(
              CovPopulation.class,
              (rows, x, y, wanted) -> Spread.covariance(rows, x, y, wanted, Spread.Of.POPULATION)),
          two(Corr.class, Spread::correlation),
          one(Skewness.class, Spread::skewness),
          one(Kurtosis.class, Spread::kurtosis),
          two(RegrCount.class, Regression::count),
          two(RegrAvgX.class, Regression::avgx),
          two(RegrAvgY.class, Regression::avgy),
          two(RegrSXX.class, Regression::sxx),
          two(RegrSYY.class, Regression::syy),
          two(RegrSXY.class, Regression::sxy),
          two(RegrSlope.class, Regression::slope),
          two(RegrIntercept.class, Regression::intercept),
          two(RegrR2.class, Regression::r2),
          any(
              SecureAggregateCall.class,
              (rows, call, wanted) ->
                  ((SecureAggregateCall) call.expression()).function().lower(rows, call, wanted)));

  private AggregateFunctions() {}

  static Aggregate lower(
      ExpressionCompiler compiler, Expression function, Summation rows, Bit wanted) {
    Lowering known = KNOWN.get(function.getClass());
    if (known != null) {
      return known.apply(rows, new Call(compiler, function), wanted);
    }
    if (function instanceof RuntimeReplaceable replaceable
        && replaceable.replacement() instanceof AggregateFunction) {
      return lower(compiler, replaceable.replacement(), rows, wanted);
    }
    throw new Unsupported(function);
  }

  /** That of intervals is rounded to a whole month or microsecond. */
  private static Aggregate mean(Summation rows, Call call, Bit wanted) {
    Aggregate mean = Sums.mean(rows, call.num(0), wanted);
    return PlainValues.isInterval(call.type(0))
        ? totals -> Casts.round((Num) mean.finish(totals), 0)
        : mean;
  }

  private static Aggregate every(Summation rows, Call call, Bit wanted) {
    Aggregate anyFalse = Sums.any(rows, call.truth(0).not(), wanted);
    return totals -> ((Truth) anyFalse.finish(totals)).not();
  }

  private static Map.Entry<Class<?>, Lowering> one(Class<?> kind, OfOne aggregate) {
    return any(kind, (rows, call, wanted) -> aggregate.apply(rows, call.num(0), wanted));
  }

  private static Map.Entry<Class<?>, Lowering> two(Class<?> kind, OfTwo aggregate) {
    return any(
        kind, (rows, call, wanted) -> aggregate.apply(rows, call.num(0), call.num(1), wanted));
  }

  private static Map.Entry<Class<?>, Lowering> any(Class<?> kind, Lowering lowering) {
    return Map.entry(kind, lowering);
  }
}
