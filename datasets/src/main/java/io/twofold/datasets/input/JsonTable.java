package io.twofold.datasets.input;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The table in a JSON document.
 *
 * @param names null if the first row may hold them
 * @param description its shape, in words for the owner
 * @param flag the value of --json-rows that chooses it
 * @param guessed whether the document could also be one row with a nested value
 */
record JsonTable(
    @Nullable List<String> names,
    List<List<JsonNode>> rows,
    String description,
    String flag,
    boolean guessed) {

  /** Names are strings, so a first row with a number or a boolean is data. */
  boolean startsWithValues() {
    return !rows.isEmpty()
        && rows.get(0).stream().anyMatch(cell -> cell.isNumber() || cell.isBoolean());
  }

  @Override
  public String toString() {
    return description;
  }
}
