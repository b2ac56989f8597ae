package io.twofold.spark.frontend;

import io.twofold.spark.shim.Nodes;
import io.twofold.spark.shim.Scala;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import scala.collection.immutable.Seq;

/**
 * One step of a secure plan, as {@code explain} and the Spark UI show it. It gives Spark no rows.
 */
final class SecureExec extends Nodes.Physical {
  private static final long serialVersionUID = 1L;

  private final transient PlanDisplay.Line line;
  private final transient List<Attribute> output;
  private final LinkedHashMap<String, SQLMetric> metrics = new LinkedHashMap<>();

  private SecureExec(PlanDisplay.Line line, List<Attribute> output, List<SparkPlan> before) {
    super(before);
    this.line = line;
    this.output = output;
    Stream.of("rows", "rounds", "bytes")
        .forEach(name -> metrics.put(name, SQLMetrics.createMetric(sparkContext(), name)));
  }

  /** The steps as a chain, with the last on top. */
  static SparkPlan chain(List<PlanDisplay.Line> lines, List<Attribute> output) {
    List<SparkPlan> chain = List.of();
    for (int i = 0; i < lines.size(); i++) {
      chain =
          List.of(new SecureExec(lines.get(i), i == lines.size() - 1 ? output : List.of(), chain));
    }
    return chain.get(0);
  }

  /** Runs the steps before this one and then this one, and returns how many ran. */
  int run(IntFunction<PlanDisplay.Metrics> step) {
    int place = children().isEmpty() ? 0 : ((SecureExec) children().head()).run(step);
    PlanDisplay.Metrics measured = step.apply(place);
    Iterator<Long> values =
        List.of(measured.rows(), measured.rounds(), measured.bytes()).iterator();
    metrics.values().forEach(metric -> metric.set(values.next().longValue()));
    String id = sparkContext().getLocalProperty(SQLExecution.EXECUTION_ID_KEY());
    SQLMetrics.postDriverMetricUpdates(
        sparkContext(), id, Scala.seq(List.copyOf(metrics.values())));
    return place + 1;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    throw Secrecy.cannotShow();
  }

  @Override
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    return Scala.toScala(metrics);
  }

  @Override
  public String nodeName() {
    return line.name();
  }

  @Override
  public String argString(int maxFields) {
    return line.summary();
  }

  @Override
  public Seq<Attribute> output() {
    return Scala.seq(output);
  }

  @Override
  protected SparkPlan withChildren(List<SparkPlan> children) {
    return new SecureExec(line, output, children);
  }
}
