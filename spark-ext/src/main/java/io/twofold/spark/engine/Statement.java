package io.twofold.spark.engine;

import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.frontend.AnalysedQuery;
import io.twofold.spark.frontend.PlanDisplay;
import io.twofold.spark.frontend.SessionRules;
import io.twofold.spark.frontend.SparkPublicEngine;
import io.twofold.spark.ir.Query;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.physical.Step;
import io.twofold.spark.run.Offer;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.runtime.Execution;
import io.twofold.spark.runtime.PlanRunner;
import io.twofold.spark.runtime.PublicLayouts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** A planned query, with the settings under which it was planned. */
public final class Statement {
  /** These change what a query means, so the handshake names them where they differ. */
  private static final List<String> AGREED =
      List.of("spark.sql.session.timeZone", "spark.sql.ansi.enabled");

  private final SparkSession spark;
  private final String sql;
  private final SparkPublicEngine engine;
  private final SecurePlan plan;
  private final Map<String, String> settings = new TreeMap<>();
  private @Nullable PublicLayouts layouts;

  Statement(SparkSession spark, String sql, Query query) {
    this.spark = spark;
    this.sql = sql;
    engine = AnalysedQuery.publicEngine(spark);
    plan = Planner.plan(spark, query, engine);
    AGREED.forEach(name -> settings.put(name, spark.conf().get(name)));
  }

  /**
   * A query that reads no share table is planned too, so that its result has shares like any other.
   *
   * @param sql its text, or empty for a DataFrame
   */
  public static Statement of(Dataset<Row> frame, String sql) {
    SparkSession spark = frame.sparkSession();
    if (!SessionRules.areInstalledIn(spark)) {
      throw new Refusal(
          "This Spark session lacks the Twofold extension.",
          "Start it with spark.sql.extensions=io.twofold.api.TwofoldExtension.");
    }
    return QueryFaults.refusing(
        spark, () -> new Statement(spark, sql, AnalysedQuery.of(frame).translate()));
  }

  public String sql() {
    return sql;
  }

  public SecurePlan plan() {
    return plan;
  }

  /**
   * Has plain Spark compute the public values of every stage, under the settings of this moment.
   */
  public PublicLayouts prepare() {
    if (layouts == null) {
      JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
      layouts =
          QueryFaults.refusing(
              spark, () -> new PublicLayouts(plan, context, engine, engine::distributed));
    }
    return layouts;
  }

  Offer offer() {
    Map<String, String> ids = new TreeMap<>();
    // Tables in renamed folders may have one name.
    plan.tables().forEach(table -> ids.merge(table.name(), table.id(), (a, b) -> a + " " + b));
    String description = sql.isEmpty() ? String.join("\n", Planner.explain(plan)) : sql;
    return new Offer(plan.digest(), prepare().digest(), ids, settings, description, plan::demand);
  }

  /** Runs the steps, as one execution in the Spark UI. */
  Traffic run(Execution execution) {
    PlanRunner runner = new PlanRunner(plan, prepare(), execution);
    List<Traffic> measured = new ArrayList<>();
    PlanDisplay.run(
        spark,
        Planner.lines(plan),
        place -> {
          Step step = plan.steps().get(place);
          measured.add(runner.run(place));
          return new PlanDisplay.Metrics(
              step.rows(), step.rounds(execution.run().supply()), measured.get(place).bytes());
        });
    return measured.stream().reduce(Traffic.NONE, Traffic::plus);
  }

  /** Refuses a plan under another profile, or on the other party's shares. */
  void requireFitFor(PartySettings run) {
    if (plan.profile() != run.profile()) {
      throw new Refusal("A statement cannot change Twofold's own settings.", "Give them as flags.");
    }
    Party party = run.party();
    for (TableManifest table : plan.tables()) {
      if (table.party() != party.id()) {
        throw new Refusal(
            "The data folder holds %s's share of the table %s, and this is %s."
                .formatted(party.other().label(), table.name(), party.label()),
            "Give each party its own folder: --out1 of `twofold share` is party 1's.");
      }
    }
  }
}
