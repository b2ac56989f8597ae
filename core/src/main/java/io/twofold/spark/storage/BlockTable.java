package io.twofold.spark.storage;

import io.twofold.protocols.Failure;
import io.twofold.protocols.ring.Limbs;
import java.io.Serializable;
import java.util.Map;
import org.apache.hadoop.fs.Path;

/**
 * A folder of {@link BlockFile}s that hold consecutive rows, {@code blockRows} to each but the
 * last. Blocks are defined by the data, so both parties cut a table alike.
 *
 * @param id what the stamps of its files start with; it tells this table from every other
 */
public record BlockTable(Path folder, String id, long rows, int blockRows) implements Serializable {
  /** The usual and greatest number of rows in a block. */
  public static final int BLOCK_ROWS = 1 << 16;

  public int blocks() {
    return Math.toIntExact((rows + blockRows - 1) / blockRows);
  }

  public int rowsIn(int block) {
    return (int) Math.min(blockRows, rows - (long) block * blockRows);
  }

  public Path file(int block) {
    return new Path(folder, BlockFile.name("block", block, ".parquet"));
  }

  public void write(Storage storage, int block, Map<String, Limbs> fields) {
    BlockFile.write(storage, file(block), stamp(block), fields);
  }

  /** Reads a block, and checks that it has its due number of rows. */
  public Map<String, Limbs> read(Storage storage, int block, Map<String, Integer> bitsByField) {
    Map<String, Limbs> fields = readPartial(storage, block, bitsByField);
    if (fields.values().stream().anyMatch(field -> field.rows() != rowsIn(block))) {
      throw new Failure(
          "The file " + Storage.show(file(block)) + " has not the rows that its manifest gives.",
          "Restore the folder from its source, or make it anew.");
    }
    return fields;
  }

  /** Reads a block that holds a summary of its rows, in any number of rows. */
  public Map<String, Limbs> readPartial(
      Storage storage, int block, Map<String, Integer> bitsByField) {
    return BlockFile.read(storage, file(block), stamp(block), bitsByField);
  }

  /** Whether the block is there, and all of it can be read. */
  public boolean isIntact(Storage storage, int block) {
    return BlockFile.isIntact(storage, file(block), stamp(block));
  }

  private String stamp(int block) {
    return id + "/" + block;
  }
}
