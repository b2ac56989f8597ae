package io.twofold.spark.rules;

import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Aggregate;
import java.util.List;

/**
 * Groups by all columns in place of DISTINCT.
 *
 * <pre>
 * Distinct      Aggregate by a, b
 *   t(a, b) =>    t(a, b)
 * </pre>
 */
final class DistinctToAggregate implements Rule {
  @Override
  public LogicalPlan apply(LogicalPlan given) {
    LogicalPlan plan = given.mapInputs(this::apply);
    if (!(plan instanceof LogicalPlan.Distinct distinct)) {
      return plan;
    }
    List<Assignment> keys = plan.output().stream().map(Assignment::keep).toList();
    return new Aggregate(distinct.input(), keys, List.of(), List.of());
  }
}
