package io.twofold.spark.frontend;

import java.util.List;
import java.util.function.IntFunction;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import scala.Option;

/** Shows a running plan in the SQL tab of the Spark UI, as one execution. */
public final class PlanDisplay {
  /** One step, in words that hold public facts alone. */
  public record Line(String name, String summary) {}

  /** What a step has cost. */
  public record Metrics(long rows, long rounds, long bytes) {}

  private PlanDisplay() {}

  /** Runs the steps in order, each by its place among the lines. */
  public static void run(SparkSession spark, List<Line> lines, IntFunction<Metrics> step) {
    QueryExecution query =
        spark
            .sessionState()
            .executePlan(new SecureQuery(List.of(), () -> lines), CommandExecutionMode.ALL());
    SecureExec last = (SecureExec) query.executedPlan();
    SQLExecution.withNewExecutionId(query, Option.apply("twofold"), () -> last.run(step));
  }
}
