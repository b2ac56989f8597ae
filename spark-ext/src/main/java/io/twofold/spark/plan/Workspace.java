package io.twofold.spark.plan;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.util.Map;
import org.apache.hadoop.fs.Path;

/** Where one execution of a statement keeps its tables. They outlive a crash, so it can resume. */
public record Workspace(Storage storage, Path folder, String id, Party party)
    implements Serializable {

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

  boolean has(Table table, int block) {
    return storage.exists(blocks(table).file(block));
  }
}
