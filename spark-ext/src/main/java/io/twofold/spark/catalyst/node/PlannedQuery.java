package io.twofold.spark.catalyst.node;

import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.expression.SecureFunction;
import io.twofold.spark.plan.Execution;
import io.twofold.spark.plan.SecurePlan;
import io.twofold.spark.run.Traffic;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import scala.Option;

/** A query with its secure plan, ready to run as one execution in the Spark UI. */
public final class PlannedQuery {
  private final QueryExecution query;
  private final SecureExec root;

  private PlannedQuery(QueryExecution query, SecureExec root) {
    this.query = query;
    this.root = root;
  }

  /**
   * A query that reads no share table is planned too, so that its result has shares like any other.
   */
  public static PlannedQuery of(org.apache.spark.sql.Dataset<Row> frame) {
    QueryExecution given = frame.queryExecution();
    if (!given.sparkSession().catalog().functionExists(SecureFunction.SEC_MUL.signature().name())) {
      throw new Refusal(
          "This Spark session lacks the Twofold extension.",
          "Start it with spark.sql.extensions=io.twofold.api.TwofoldExtension.");
    }
    QueryExecution query =
        Dataset.ofRows(given.sparkSession(), new SecureQuery(given.commandExecuted()))
            .queryExecution();
    return new PlannedQuery(query, (SecureExec) query.executedPlan());
  }

  public SecurePlan plan() {
    return root.plan();
  }

  public Traffic run(Execution execution) {
    return SQLExecution.withNewExecutionId(
        query, Option.apply("twofold"), () -> root.run(execution));
  }
}
