package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Puts the limbs of each run of {@code cells} rows side by side, in one row. */
public record Pivot(Table source, Map<String, Integer> sourceFields, int cells, Table output)
    implements Step, Serializable {

  @Override
  public String name() {
    return "PivotShares";
  }

  @Override
  public String details() {
    return cells + " rows to one";
  }

  @Override
  public List<Table> inputs() {
    return List.of(source);
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    Map<String, Integer> wide = new LinkedHashMap<>();
    sourceFields.forEach((name, bits) -> wide.put(name, cells * Limbs.countFor(bits) * Long.SIZE));
    return wide;
  }
}
