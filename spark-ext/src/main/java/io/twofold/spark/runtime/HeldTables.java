package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.Table;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Tables in the driver's memory, whose blocks any thread may write. */
final class HeldTables {
  private final Map<Table, Map<Integer, Map<String, Limbs>>> tables = new ConcurrentHashMap<>();

  void put(Table table, int block, Map<String, Limbs> fields) {
    tables.computeIfAbsent(table, unused -> new ConcurrentHashMap<>()).put(block, fields);
  }

  Optional<Map<String, Limbs>> get(Table table, int block) {
    return Optional.ofNullable(tables.getOrDefault(table, Map.of()).get(block));
  }

  void dropIf(Predicate<Table> spent) {
    tables.keySet().removeIf(spent);
  }
}
