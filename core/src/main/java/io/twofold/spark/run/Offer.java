package io.twofold.spark.run;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.triples.StatementDemand;
import java.util.Map;
import java.util.function.Function;

/**
 * A statement as one party brings it to the handshake. With the code's release and the keys, the
 * first four parts must determine every message, since a resumed run uses its masks again.
 *
 * @param publicDigest covers the public values that it reads; only a keyed digest of it is sent
 * @param tableIds the sharing id of each table, by name
 * @param settings whatever else must be the same at both parties, by the name that a refusal gives
 * @param description the SQL, for this party's record of queries; it is not sent
 * @param demand asked for {@link Supply#GENERAL} only if no shaped lot fits
 * @param stockDigest covers the plan and the public values on a general stock, if those differ
 */
public record Offer(
    String queryDigest,
    String publicDigest,
    Map<String, String> tableIds,
    Map<String, String> settings,
    String description,
    Function<Supply, StatementDemand> demand,
    String stockDigest) {

  /** For a statement whose plan is the same under either supply. */
  public Offer(
      String queryDigest,
      String publicDigest,
      Map<String, String> tableIds,
      Map<String, String> settings,
      String description,
      Function<Supply, StatementDemand> demand) {
    this(queryDigest, publicDigest, tableIds, settings, description, demand, "");
  }

  public Offer {
    tableIds = Map.copyOf(tableIds);
    settings = Map.copyOf(settings);
  }
}
