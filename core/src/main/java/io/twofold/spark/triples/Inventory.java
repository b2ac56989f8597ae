package io.twofold.spark.triples;

import java.util.List;

/**
 * What one party has free, of all that could serve some statements.
 *
 * @param lots shaped lots, oldest first
 * @param stock for each pool of each general stock, what lies past its last reserved triple
 */
public record Inventory(List<String> lots, List<Extent> stock) {
  public static final Inventory EMPTY = new Inventory(List.of(), List.of());

  public Inventory {
    lots = List.copyOf(lots);
    stock = List.copyOf(stock);
  }
}
