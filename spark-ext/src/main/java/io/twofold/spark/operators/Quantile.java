package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.aggregate.Percentiles;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Parts;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Call;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.stage.PublicRows;
import io.twofold.spark.physical.Doubles;
import io.twofold.spark.physical.PublicValues;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate that picks values by their rank: the least, the greatest, or percentiles.
 *
 * @param wanted the rows that its FILTER keeps
 * @param shares for each value to pick, its fraction of the way up
 * @param array whether it gives an array of them, and not just one
 * @param descending whether ranks count from the greatest value
 */
record Quantile(
    Expr value,
    Expr wanted,
    List<BigDecimal> shares,
    boolean array,
    boolean interpolated,
    boolean descending) {

  static Optional<Quantile> of(AggregateCall call, PublicRows publicRows) {
    Call function = call.function();
    if (function.calls("Min", "Max") && !function.type().is(SqlType.Kind.BOOLEAN)) {
      List<BigDecimal> first = List.of(exact(0.0));
      return Optional.of(
          new Quantile(
              function.argument(0), call.filter(), first, false, false, function.calls("Max")));
    }
    if (!function.calls("Percentile")
        || !(isQuantity(function.argument(0).type()) || function.option("discrete").equals("true"))
        || !function.argument(2).isConstant()) {
      return Optional.empty();
    }
    List<@Nullable Object> constants = publicRows.evaluate(function.arguments().subList(1, 3));
    Object given = requireNonNull(constants.get(0));
    List<?> fractions = given instanceof List<?> several ? several : List.of(given);
    if (fractions.isEmpty() || fractions.stream().anyMatch(Objects::isNull)) {
      throw new Refusal(
          "The expression " + call.sql() + " lacks a fraction.", "Give fractions from 0 to 1.");
    }
    return Optional.of(
            new Quantile(
                function.argument(0),
                call.filter(),
                fractions.stream().map(Quantile::exact).toList(),
                given instanceof List<?>,
                function.option("discrete").equals("false"),
                function.option("descending").equals("true")))
        .filter(unweighted -> Long.valueOf(1).equals(constants.get(1)));
  }

  private static boolean isQuantity(SqlType type) {
    return type.isNumeric() || type.isInterval();
  }

  private static BigDecimal exact(Object fraction) {
    return PublicValues.exact(fraction, Doubles.AS_WRITTEN);
  }

  /** Whether it is the least or the greatest value. */
  boolean isExtreme() {
    return !interpolated && shares.stream().allMatch(share -> share.signum() == 0);
  }

  /** The ranks that it needs; two for each interpolated percentile. */
  List<Percentiles.Rank> ranks() {
    return shares.stream().flatMap(share -> ranks(share).stream()).toList();
  }

  private List<Percentiles.Rank> ranks(BigDecimal share) {
    return interpolated
        ? List.of(
            new Percentiles.Rank(share, Percentiles.Side.BELOW, descending),
            new Percentiles.Rank(share, Percentiles.Side.ABOVE, descending))
        : List.of(new Percentiles.Rank(share, Percentiles.Side.COVERING, descending));
  }

  /** Its value, from the number of values and those found at its ranks. */
  Value finish(Int count, Function<Percentiles.Rank, Value> found) {
    List<Value> values = new ArrayList<>();
    for (BigDecimal share : shares) {
      List<Value> near = ranks(share).stream().map(found).toList();
      values.add(interpolated ? between(count, share, near) : near.get(0));
    }
    return (array ? Parts.of(values) : values.get(0)).nullWhere(count.isZero());
  }

  /** That of intervals is cut to a whole month or microsecond. */
  private Num between(Int count, BigDecimal share, List<Value> near) {
    Num exact = Percentiles.interpolate(count, share, (Num) near.get(0), (Num) near.get(1));
    return value.type().isInterval() ? Casts.truncate(exact) : exact;
  }
}
