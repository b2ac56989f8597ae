package io.twofold.spark.catalyst.node;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.catalyst.Secrecy;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.plan.Execution;
import io.twofold.spark.plan.SecurePlan;
import io.twofold.spark.plan.Step;
import io.twofold.spark.run.Traffic;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** One step of a secure plan, as EXPLAIN and the Spark UI show it. It gives Spark no rows. */
final class SecureExec extends SparkPlan {
  private static final long serialVersionUID = 1L;

  private final transient SecurePlan plan;
  private final int place;
  private final transient Seq<Attribute> output;
  private final transient Seq<SparkPlan> before;
  private final LinkedHashMap<String, SQLMetric> metrics = new LinkedHashMap<>();

  private SecureExec(SecurePlan plan, int place, Seq<Attribute> output, Seq<SparkPlan> before) {
    this.plan = plan;
    this.place = place;
    this.output = output;
    this.before = before;
    metrics.put("rows", SQLMetrics.createMetric(sparkContext(), "rows"));
    metrics.put("rounds", SQLMetrics.createMetric(sparkContext(), "rounds"));
    metrics.put("bytes", SQLMetrics.createMetric(sparkContext(), "bytes"));
  }

  /** The steps as a chain, with the last on top. */
  static SparkPlan of(SecurePlan plan, Seq<Attribute> output) {
    List<SparkPlan> chain = List.of();
    for (int place = 0; place < plan.steps().size(); place++) {
      boolean last = place == plan.steps().size() - 1;
      chain =
          List.of(
              new SecureExec(plan, place, last ? output : Trees.seq(List.of()), Trees.seq(chain)));
    }
    return chain.get(0);
  }

  SecurePlan plan() {
    return plan;
  }

  /** Runs the steps before this one, and then this one. */
  Traffic run(Execution execution) {
    Traffic earlier = before.isEmpty() ? Traffic.NONE : ((SecureExec) before.head()).run(execution);
    Step step = plan.steps().get(place);
    Traffic traffic = step.run(execution);
    Map<String, Long> measured =
        Map.of(
            "rows",
            step.rows(),
            "rounds",
            (long) step.rounds(execution.run().supply()),
            "bytes",
            traffic.bytes());
    metrics.forEach((name, metric) -> metric.set(requireNonNull(measured.get(name)).longValue()));
    String id = sparkContext().getLocalProperty(SQLExecution.EXECUTION_ID_KEY());
    SQLMetrics.postDriverMetricUpdates(
        sparkContext(), id, Trees.seq(List.copyOf(metrics.values())));
    return earlier.plus(traffic);
  }

  @Override
  public RDD<InternalRow> doExecute() {
    throw Secrecy.cannotShow();
  }

  @Override
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    return scala.collection.immutable.Map.from(CollectionConverters.asScala(metrics));
  }

  @Override
  public String nodeName() {
    return plan.steps().get(place).name();
  }

  @Override
  public String argString(int maxFields) {
    return plan.steps().get(place).summary();
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public Seq<SparkPlan> children() {
    return before;
  }

  @Override
  public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return new SecureExec(plan, place, output, children);
  }

  @Override
  public SparkPlan clone() {
    return this;
  }

  @Override
  public SparkPlan makeCopy(Object[] elements) {
    return new SecureExec(plan, place, output, before);
  }

  @Override
  public int productArity() {
    return 0;
  }

  @Override
  public Object productElement(int index) {
    throw new IndexOutOfBoundsException(index);
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof SecureExec;
  }
}
