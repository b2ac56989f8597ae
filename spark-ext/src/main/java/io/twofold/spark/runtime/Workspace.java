package io.twofold.spark.runtime;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockFile;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/** Where one execution of a statement keeps its tables. They outlive a crash, so it can resume. */
public record Workspace(Storage storage, Path folder, String id, Party party)
    implements Serializable {

  private static final String DONE = "steps-done-";

  BlockTable blocks(Table table) {
    BlockTable stored = table.stored();
    return stored != null
        ? stored
        : new BlockTable(
            new Path(folder, table.name()),
            id + "/" + table.name(),
            table.rows(),
            table.blockRows());
  }

  Map<String, Limbs> read(Table table, int block, Map<String, Integer> bitsByField) {
    return blocks(table).read(storage, block, bitsByField);
  }

  void write(Table table, int block, Map<String, Limbs> fields) {
    blocks(table).write(storage, block, fields);
  }

  /** How many steps a resumed run must skip, since tables that they read have been dropped. */
  int stepsDone() {
    return storage.list(folder).stream()
        .filter(name -> name.startsWith(DONE))
        .mapToInt(name -> Integer.parseInt(name.substring(DONE.length())))
        .max()
        .orElse(0);
  }

  void noteStepsDone(int steps) {
    storage.write(new Path(folder, DONE + steps), out -> {});
  }

  void drop(Table table) {
    storage.delete(blocks(table).folder());
  }

  /** A quick test: the block is there, and was not cut short. */
  boolean has(Table table, int block) {
    return BlockFile.isComplete(storage, blocks(table).file(block));
  }

  boolean hasIntact(Table table, int block) {
    return blocks(table).isIntact(storage, block);
  }

  /**
   * The blocks that an earlier attempt left and that cannot be read. A failing disk can leave a
   * file of the right length with holes in it.
   */
  Set<Integer> damagedBlocks(JavaSparkContext spark, Table table) {
    if (storage.list(blocks(table).folder()).isEmpty()) {
      return Set.of();
    }
    BlockExchange.BlockTask check =
        (block, none) ->
            has(table, block) && !hasIntact(table, block)
                ? List.of(new BlockFragment(block, new int[0], Map.of()))
                : List.of();
    return BlockExchange.from(spark, table.blocks(), check).collect().stream()
        .map(fragment -> fragment.block)
        .collect(Collectors.toUnmodifiableSet());
  }
}
