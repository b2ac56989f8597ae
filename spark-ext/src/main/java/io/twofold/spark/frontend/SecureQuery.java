package io.twofold.spark.frontend;

import io.twofold.spark.shim.Nodes;
import io.twofold.spark.shim.Scala;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import scala.collection.immutable.Seq;

/** A whole secure query, as a leaf of Spark's plan. */
final class SecureQuery extends Nodes.Leaf {
  private final List<Attribute> output;
  private final Supplier<List<PlanDisplay.Line>> lines;

  SecureQuery(List<Attribute> output, Supplier<List<PlanDisplay.Line>> lines) {
    this.output = output;
    this.lines = lines;
  }

  List<PlanDisplay.Line> lines() {
    return lines.get();
  }

  @Override
  public Seq<Attribute> output() {
    return Scala.seq(output);
  }

  @Override
  protected LogicalPlan copy() {
    return new SecureQuery(output, lines);
  }
}
