package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.exchange.Blocks;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * Hashes keys under XOR to fewer bits, by a linear map that the parties draw for this step alone.
 */
public record HashKeys(SharedField keys, int bits, Table output) implements Step, Serializable {
  @Override
  public String name() {
    return "HashKeys";
  }

  @Override
  public String details() {
    return keys.bits() + " bits to " + bits;
  }

  @Override
  public List<Table> inputs() {
    return List.of(keys.requireTable());
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    return Blocks.named(List.of(bits));
  }
}
