package io.twofold.spark.runtime;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockExchange;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockFile;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Where one execution of a statement keeps its tables. They outlive a crash, so it can resume. They
 * are not synced, since most are dropped within seconds; their checksums show what a power cut
 * loses.
 *
 * @param made the tables that this run has made, by the ids that they had while it was planned
 * @param held takes the place of the folder for writes, while short steps run
 */
public record Workspace(
    Storage storage,
    Path folder,
    String id,
    Party party,
    Map<String, BlockTable> made,
    @Nullable HeldTables held)
    implements Serializable {

  /** A block file cannot be empty of fields. */
  private static final Map<String, Limbs> NOTHING = Map.of("none", Limbs.zeros(1, 1));

  private static final String DONE = "steps-done-";
  private static final String HELD = "held-bytes-";

  public Workspace(
      Storage storage, Path folder, String id, Party party, Map<String, BlockTable> made) {
    this(storage, folder, id, party, made, null);
  }

  Workspace holding(HeldTables tables) {
    return new Workspace(storage, folder, id, party, made, tables);
  }

  BlockTable blocks(Table table) {
    BlockTable stored = table.stored();
    return stored != null
        ? made.getOrDefault(stored.id(), stored)
        : new BlockTable(
            new Path(folder, table.name()),
            id + "/" + table.name(),
            table.rows(),
            table.blockRows());
  }

  Map<String, Limbs> read(Table table, int block, Map<String, Integer> bitsByField) {
    return readHeld(table, block, bitsByField)
        .orElseGet(() -> blocks(table).read(storage, block, bitsByField));
  }

  /** Reads a block that holds a summary of its rows, in any number of rows. */
  Map<String, Limbs> readPartial(Table table, int block, Map<String, Integer> bitsByField) {
    return readHeld(table, block, bitsByField)
        .orElseGet(() -> blocks(table).readPartial(storage, block, bitsByField));
  }

  private Optional<Map<String, Limbs>> readHeld(
      Table table, int block, Map<String, Integer> bitsByField) {
    Map<String, Limbs> all = held == null ? null : held.get(table, block).orElse(null);
    if (all == null) {
      return Optional.empty();
    }
    Map<String, Limbs> fields = new LinkedHashMap<>();
    bitsByField.forEach((name, bits) -> fields.put(name, Fields.get(all, name).resize(bits)));
    return Optional.of(fields);
  }

  void write(Table table, int block, Map<String, Limbs> fields) {
    if (held != null) {
      held.put(table, block, fields);
    } else {
      Storage target = table.stored() == null ? storage.unsynced() : storage;
      blocks(table).write(target, block, fields.isEmpty() ? NOTHING : fields);
    }
  }

  /** One block of each field. The fields may lie in several tables of one shape. */
  List<Limbs> read(List<SharedField> fields, Blocks shape, int block) {
    Map<Table, Map<String, Integer>> wanted = new HashMap<>();
    fields.stream()
        .filter(field -> field.table() != null)
        .forEach(
            field ->
                wanted
                    .computeIfAbsent(field.requireTable(), table -> new LinkedHashMap<>())
                    .merge(field.name(), field.bits(), Math::max));
    Map<Table, Map<String, Limbs>> read = new HashMap<>();
    wanted.forEach((table, bits) -> read.put(table, read(table, block, bits)));
    return fields.stream()
        .map(
            field ->
                field.table() == null
                    ? rowNumbers(shape, block)
                    : Fields.get(requireNonNull(read.get(field.table())), field.name()))
        .toList();
  }

  private Limbs rowNumbers(Blocks shape, int block) {
    return party == Party.ONE
        ? Limbs.of(shape.rowNumbers(block))
        : Limbs.zeros(shape.rowsIn(block), 1);
  }

  /** For a table whose fields are named by their places. */
  Blocks.Reader reader(Table table, List<Integer> widths) {
    return block -> {
      Map<String, Limbs> fields = read(table, block, Blocks.named(widths));
      return IntStream.range(0, widths.size())
          .mapToObj(i -> Fields.get(fields, Blocks.nameOf(i)))
          .toList();
    };
  }

  Blocks.Writer writer(Table table) {
    return (block, columns) -> write(table, block, Blocks.named(columns));
  }

  /** Starts an exchange where the tables are: on the cluster, or in this process. */
  BlockExchange visit(JavaSparkContext spark, int blocks, BlockExchange.BlockTask task) {
    return held == null
        ? BlockExchange.from(spark, blocks, task)
        : BlockExchange.here(blocks, task);
  }

  /** Frees the memory of a table that no one reads again. A file stays, for a run that resumes. */
  void release(Table table) {
    if (held != null) {
      held.dropIf(table::equals);
    }
  }

  /** Adds fragments up into the blocks of a table. */
  void collect(BlockExchange fragments, Table table, Map<String, Integer> bitsByField) {
    fragments.into(table.shape(), bitsByField, (block, fields) -> write(table, block, fields));
  }

  /** How many steps a resumed run must skip, since tables that they read have been dropped. */
  int stepsDone() {
    return (int) noted(DONE).max().orElse(0);
  }

  /**
   * Agrees on the memory for short steps. It decides how the plan is cut into stages, so a run that
   * resumes keeps to what it offered before.
   */
  public long agreeOnHeldBytes(long wanted, LongUnaryOperator least) {
    long own = noted(HELD).min().orElse(wanted);
    storage.write(new Path(folder, HELD + own), out -> {});
    long agreed = least.applyAsLong(own);
    if (agreed < own) {
      storage.write(new Path(folder, HELD + agreed), out -> {});
    }
    return agreed;
  }

  private LongStream noted(String prefix) {
    return storage.list(folder).stream()
        .filter(name -> name.startsWith(prefix))
        .mapToLong(name -> Long.parseLong(name.substring(prefix.length())));
  }

  void noteStepsDone(int steps) {
    storage.unsynced().write(new Path(folder, DONE + steps), out -> {});
  }

  void drop(Table table) {
    storage.delete(blocks(table).folder());
  }

  void dropTemporariesOf(Table table) {
    drop(table.temporary(""));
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
    if (held != null || storage.list(blocks(table).folder()).isEmpty()) {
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
