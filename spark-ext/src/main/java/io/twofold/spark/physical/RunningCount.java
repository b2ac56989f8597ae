package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/** For each row, shares modulo 2^64 of the sum of a field over that row and those before it. */
public record RunningCount(Table source, String field, Table output) implements Step, Serializable {
  @Override
  public String name() {
    return "RunningCount";
  }

  @Override
  public String details() {
    return "of the rows that remain";
  }

  @Override
  public List<Table> inputs() {
    return List.of(source);
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    return Map.of(field, Long.SIZE);
  }
}
