package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.exchange.Blocks;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * Undoes a {@link Pivot} of one field: each row gives {@code cells} rows, up to the output's end.
 */
public record Unpivot(SharedField wide, int cells, int bits, Table output)
    implements Step, Serializable {
  @Override
  public String name() {
    return "UnpivotShares";
  }

  @Override
  public String details() {
    return cells + " rows from each";
  }

  @Override
  public List<Table> inputs() {
    return List.of(wide.requireTable());
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    return Blocks.named(List.of(bits));
  }
}
