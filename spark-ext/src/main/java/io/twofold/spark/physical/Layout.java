package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.format.Flag;
import io.twofold.spark.ir.LogicalPlan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes the public side of a stage, row for row: where each row's shares lie, its group, and the
 * public operands. Plain Spark computes those.
 *
 * @param source gives each row's number, and then a value for each of the columns
 * @param sourceRows how many rows that is; the rest of the table is filler
 */
public record Layout(
    Table output, LogicalPlan source, long sourceRows, Map<String, PublicField> columns)
    implements Step {

  @Override
  public String name() {
    return "PublicLayout";
  }

  @Override
  public String details() {
    return fields().size() + " public fields";
  }

  @Override
  public List<Table> inputs() {
    return List.of();
  }

  public Map<String, Integer> fields() {
    Map<String, Integer> bits = new LinkedHashMap<>();
    columns.forEach(
        (name, field) -> {
          bits.put(name, field.bits());
          if (field.flags() != 0) {
            bits.put(Flag.fieldOf(name), Flag.values().length);
          }
        });
    return bits;
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    return fields();
  }

  /** The values are compared by a digest of their own. */
  @Override
  public String fingerprint() {
    return output + " " + fields();
  }
}
