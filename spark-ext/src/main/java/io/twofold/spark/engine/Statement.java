package io.twofold.spark.engine;

import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.node.PlannedQuery;
import io.twofold.spark.catalyst.node.Scripts;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.plan.SecurePlan;
import io.twofold.spark.run.Offer;
import io.twofold.spark.run.PartySettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A planned query, with the settings under which it was planned.
 *
 * @param sql its text, or empty for a DataFrame
 */
public record Statement(String sql, PlannedQuery query, Map<String, String> settings) {
  /** These change what a query means, so the handshake names them where they differ. */
  private static final List<String> AGREED =
      List.of("spark.sql.session.timeZone", "spark.sql.ansi.enabled");

  /** Plans the statements of some scripts, in order. Definitions take effect, and are left out. */
  public static List<Statement> parse(SparkSession spark, List<String> scripts) {
    List<Statement> statements = new ArrayList<>();
    for (String script : scripts) {
      for (String sql : Scripts.split(script)) {
        QueryFaults.refusing(spark, () -> Scripts.execute(spark, sql))
            .ifPresent(frame -> statements.add(of(frame, sql)));
      }
    }
    if (statements.isEmpty()) {
      throw new Refusal("The SQL holds no query.", "Give at least one SELECT.");
    }
    return statements;
  }

  public static Statement of(Dataset<Row> frame, String sql) {
    SparkSession spark = frame.sparkSession();
    PlannedQuery query = QueryFaults.refusing(spark, () -> PlannedQuery.of(frame));
    Map<String, String> settings = new TreeMap<>();
    AGREED.forEach(name -> settings.put(name, spark.conf().get(name)));
    settings.put(
        "the public values that the query reads", query.plan().publicDataDigest().substring(0, 32));
    return new Statement(sql, query, settings);
  }

  public SecurePlan plan() {
    return query.plan();
  }

  Offer offer() {
    Map<String, String> ids = new TreeMap<>();
    // Tables in renamed folders may have one name.
    plan().tables().forEach(table -> ids.merge(table.name(), table.id(), (a, b) -> a + " " + b));
    String description =
        sql.isEmpty()
            ? String.join(
                "\n", plan().steps().stream().map(s -> s.name() + " " + s.summary()).toList())
            : sql;
    return new Offer(plan().digest(), ids, settings, description, plan()::demand);
  }

  /** Refuses a plan under another profile, or on the other party's shares. */
  void requireFitFor(PartySettings run) {
    if (plan().profile() != run.profile()) {
      throw new Refusal("A statement cannot change Twofold's own settings.", "Give them as flags.");
    }
    Party party = run.party();
    for (TableManifest table : plan().tables()) {
      if (table.party() != party.id()) {
        throw new Refusal(
            "The data folder holds %s's share of the table %s, and this is %s."
                .formatted(party.other().label(), table.name(), party.label()),
            "Give each party its own folder: --out1 of `twofold share` is party 1's.");
      }
    }
  }
}
