package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.aggregate.Percentiles;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Parts;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.Leaves;
import io.twofold.spark.catalyst.expression.PlainValues;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.RuntimeReplaceable;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.PercentileBase;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;

/**
 * An aggregate that picks values by their rank: the least, the greatest, or percentiles.
 *
 * @param fractions the constant that gives one fraction of the way up, or an array of them
 * @param descending whether ranks count from the greatest value
 */
record Quantile(
    Expression value, Expression wanted, Expression fractions, Kind kind, boolean descending) {
  enum Kind {
    EXTREME,
    DISCRETE,
    INTERPOLATED
  }

  static Optional<Quantile> of(AggregateExpression call) {
    Expression function = call.aggregateFunction();
    while (function instanceof RuntimeReplaceable replaceable) {
      function = replaceable.replacement();
    }
    Expression wanted = call.filter().getOrElse(() -> Trees.TRUE);
    if ((function instanceof Min || function instanceof Max)
        && !(function.dataType() instanceof BooleanType)) {
      Literal start = new Literal(0.0, DataTypes.DoubleType);
      return Optional.of(
          new Quantile(
              function.children().head(), wanted, start, Kind.EXTREME, function instanceof Max));
    }
    if (function instanceof PercentileBase percentile
        && percentile.child().dataType() instanceof NumericType
        && percentile.frequencyExpression().foldable()
        && Long.valueOf(1).equals(percentile.frequencyExpression().eval(null))) {
      Kind kind = percentile.discrete() ? Kind.DISCRETE : Kind.INTERPOLATED;
      return Optional.of(
          new Quantile(
              percentile.child(),
              wanted,
              percentile.percentageExpression(),
              kind,
              percentile.reverse()));
    }
    return Optional.empty();
  }

  /** The ranks that it needs; two for each interpolated percentile. */
  List<Percentiles.Rank> ranks() {
    return shares().stream().flatMap(share -> ranks(share).stream()).toList();
  }

  private List<Percentiles.Rank> ranks(BigDecimal share) {
    return kind == Kind.INTERPOLATED
        ? List.of(
            new Percentiles.Rank(share, Percentiles.Side.BELOW, descending),
            new Percentiles.Rank(share, Percentiles.Side.ABOVE, descending))
        : List.of(new Percentiles.Rank(share, Percentiles.Side.COVERING, descending));
  }

  /** Its value, from the number of values and those found at its ranks. */
  Value finish(Int count, Function<Percentiles.Rank, Value> found) {
    List<Value> values = new ArrayList<>();
    for (BigDecimal share : shares()) {
      List<Value> near = ranks(share).stream().map(found).toList();
      values.add(
          kind == Kind.INTERPOLATED
              ? Percentiles.interpolate(count, share, (Num) near.get(0), (Num) near.get(1))
              : near.get(0));
    }
    boolean several = fractions.dataType() instanceof ArrayType;
    return (several ? Parts.of(values) : values.get(0)).nullWhere(count.isZero());
  }

  private List<BigDecimal> shares() {
    Object given = fractions.eval(null);
    double[] shares =
        given instanceof ArrayData array ? array.toDoubleArray() : new double[] {(Double) given};
    if (shares.length == 0) {
      throw Lowering.unsupported("A percentile of an empty array");
    }
    return Arrays.stream(shares)
        .mapToObj(share -> PlainValues.exact(share, Leaves.Doubles.AS_WRITTEN))
        .toList();
  }
}
