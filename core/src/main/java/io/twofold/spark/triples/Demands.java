package io.twofold.spark.triples;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.storage.JsonFormat;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** One statement's demand under each supply, worked out when first asked for. For one thread. */
public final class Demands {
  private final Function<Supply, StatementDemand> source;
  private final String stockPlan;
  private final Map<Supply, StatementDemand> demands = new EnumMap<>(Supply.class);
  private final Map<Supply, String> digests = new EnumMap<>(Supply.class);

  public Demands(Function<Supply, StatementDemand> source) {
    this(source, "");
  }

  /**
   * For a statement that has another plan on a general stock, which the digest then also covers.
   */
  public Demands(Function<Supply, StatementDemand> source, String stockPlan) {
    this.source = source;
    this.stockPlan = stockPlan;
  }

  public StatementDemand of(Supply supply) {
    return demands.computeIfAbsent(supply, source);
  }

  public String digest(Supply supply) {
    String digest = digests.computeIfAbsent(supply, absent -> of(supply).digest());
    return supply == Supply.SHAPED || stockPlan.isEmpty()
        ? digest
        : JsonFormat.digest(List.of(digest, stockPlan));
  }
}
