package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * Adds the partial sums of a stage's blocks up into one row for each group.
 *
 * @param sumsPerBlock the most rows that a block of partial sums has
 */
public record Combine(Table partials, long sumsPerBlock, Map<String, Integer> fields, Table output)
    implements Step, Serializable {

  @Override
  public String name() {
    return "CombineShares";
  }

  @Override
  public String details() {
    return fields.size() + " sums";
  }

  @Override
  public List<Table> inputs() {
    return List.of(partials);
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    return fields;
  }
}
