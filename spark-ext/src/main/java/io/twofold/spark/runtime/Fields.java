package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Limbs;
import java.util.Map;
import java.util.Objects;

/** Reading a field that a block is known to have. */
final class Fields {
  private Fields() {}

  static Limbs get(Map<String, Limbs> block, String name) {
    return Objects.requireNonNull(block.get(name), name);
  }
}
