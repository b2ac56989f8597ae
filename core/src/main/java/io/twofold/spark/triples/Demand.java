package io.twofold.spark.triples;

import io.twofold.spark.storage.JsonFormat;
import java.util.List;

/** All that the dealer learns of a script: how much of each kind of material it takes. */
public record Demand(List<StatementDemand> statements) {
  public static final JsonFormat<Demand> FORMAT = new JsonFormat<>("demand", 1, Demand.class);

  public Demand {
    statements = List.copyOf(statements);
  }
}
