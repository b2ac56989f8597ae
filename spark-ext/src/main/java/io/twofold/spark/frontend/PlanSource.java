package io.twofold.spark.frontend;

import io.twofold.spark.ir.Column;
import io.twofold.spark.shim.Scala;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/** The Catalyst plan behind a plain scan. Plans are large, so two sources are equal only if one. */
final class PlanSource implements io.twofold.spark.ir.LogicalPlan.PlainScan.Source {
  final LogicalPlan plan;

  private PlanSource(LogicalPlan plan) {
    this.plan = plan;
  }

  /** A scan that gives the plan's columns as these, place by place. */
  static io.twofold.spark.ir.LogicalPlan scan(List<Column> output, LogicalPlan plan) {
    return new io.twofold.spark.ir.LogicalPlan.PlainScan(List.copyOf(output), new PlanSource(plan));
  }

  /** A new column for each that the plan gives. */
  static List<Column> columnsFor(LogicalPlan plan) {
    return Scala.<Attribute>list(plan.output()).stream()
        .map(each -> Column.create(each.name(), SparkTypes.of(each.dataType())))
        .toList();
  }
}
