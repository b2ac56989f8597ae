package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Brings shares into the order of a stage, after a public filter, join or sort.
 *
 * @param sourceRows the field of the layout that names each row's source row; where that is
 *     negative, the row gets zeros
 * @param fieldsByInput for each input of the reader, the field of the source that holds it
 * @param reader the stage, whose program decides how wide each field must be
 */
public record Gather(
    Table layout,
    String sourceRows,
    Table source,
    Table output,
    Map<String, String> fieldsByInput,
    Programs reader)
    implements Step {

  @Override
  public String name() {
    return "GatherShares";
  }

  @Override
  public String details() {
    return fieldsByInput.size() + " fields of " + source.name();
  }

  @Override
  public List<Table> inputs() {
    return List.of(layout, source);
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    Map<String, Integer> needed = reader.of(supply).inputs();
    Map<String, Integer> bits = new LinkedHashMap<>();
    fieldsByInput.forEach((input, field) -> bits.put(field, needed.getOrDefault(input, 1)));
    return bits;
  }

  @Override
  public String fingerprint() {
    return List.of(layout, sourceRows, source, output, fields(Supply.SHAPED)).toString();
  }
}
