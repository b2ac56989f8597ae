package io.twofold.spark.triples;

import io.twofold.protocols.material.Supply;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Function;

/** One statement's demand under each supply, worked out when first asked for. For one thread. */
public final class Demands {
  private final Function<Supply, StatementDemand> source;
  private final Map<Supply, StatementDemand> demands = new EnumMap<>(Supply.class);
  private final Map<Supply, String> digests = new EnumMap<>(Supply.class);

  public Demands(Function<Supply, StatementDemand> source) {
    this.source = source;
  }

  public StatementDemand of(Supply supply) {
    return demands.computeIfAbsent(supply, source);
  }

  public String digest(Supply supply) {
    return digests.computeIfAbsent(supply, absent -> of(supply).digest());
  }
}
