package io.twofold.spark.engine;

import io.twofold.protocols.Refusal;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.ir.TableChange;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.SharedFolders;
import io.twofold.spark.storage.Storage;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;

/**
 * Makes and drops a run's tables in the party's data folder. Such a table's folder has a claim,
 * which names the execution that writes it; an owner's has none, and is never touched.
 *
 * <p>A table counts once its manifest is there. A statement on it needs it at both parties, from
 * one execution, so a crash between their manifests leaves it usable by neither.
 */
final class MadeTables {
  private static final String CLAIM = "execution.txt";
  private static final String DROP = "drop.txt";
  private static final int CLAIM_BYTES = 64;

  private final Supplier<DataFolder> data;
  private final Storage storage;
  private final List<TableChange> changes;

  private final List<Made> made = new ArrayList<>();

  /**
   * A block carries the execution that wrote it, which is not known while its readers are planned.
   */
  private record Made(TableChange change, String execution, String plannedId, BlockTable blocks) {}

  /** The data folder is asked for only if a statement changes it. */
  MadeTables(Storage storage, Supplier<DataFolder> data, List<Statement> statements) {
    this.data = data;
    this.storage = storage;
    changes = statements.stream().flatMap(statement -> statement.change().stream()).toList();
  }

  /** Refuses, before any triple is spent, what the folder as it stands does not allow. */
  void requirePossible() {
    Map<String, Boolean> present = new HashMap<>();
    for (TableChange change : changes) {
      Path folder = folderOf(change);
      boolean there = present.computeIfAbsent(change.key(), unused -> isInUse(folder));
      requireNoOwners(folder);
      if (there && change.kind() != TableChange.Kind.REPLACE && !change.kind().drops()) {
        throw inTheWay(change.name(), folder);
      } else if (!there && change.kind() == TableChange.Kind.DROP) {
        throw new Refusal(
            "There is no table " + change.name() + " to drop.", "Write DROP TABLE IF EXISTS.");
      }
      present.put(change.key(), !change.kind().drops());
    }
  }

  /** A crash while a claim is written leaves only hidden files. */
  private boolean isInUse(Path folder) {
    return storage.list(folder).stream().anyMatch(name -> !name.startsWith("."));
  }

  private Path folderOf(TableChange change) {
    return data.get().folderOf(change.name());
  }

  private void requireNoOwners(Path folder) {
    if (isInUse(folder) && !storage.exists(new Path(folder, CLAIM))) {
      throw new Refusal(
          "The table %s is an owner's, so no statement can replace or drop it."
              .formatted(folder.getName()),
          "Give the new table another name. DROP TABLE takes only what CREATE TABLE made.");
    }
  }

  private Refusal inTheWay(String name, Path folder) {
    return storage.exists(TableManifest.file(folder))
        ? new Refusal(
            "There is already a table " + name + ".",
            "Give another name, or DROP TABLE it first; from a DataFrame, use mode(\"overwrite\").")
        : new Refusal(
            "Another run began the table " + name + ", and has not finished it.",
            "Give that run's command again, or DROP TABLE it.");
  }

  /** Gives the table's blocks. Also for a statement that was finished before a restart. */
  BlockTable note(
      TableChange change, String execution, TableManifest planned, TableManifest actual) {
    Path folder = folderOf(change);
    made.add(new Made(change, execution, planned.shares(folder).id(), actual.shares(folder)));
    return actual.shares(folder);
  }

  Map<String, BlockTable> byPlannedId() {
    return made.stream()
        .collect(Collectors.toMap(Made::plannedId, Made::blocks, (older, newer) -> newer));
  }

  /** Readies the folder for a table's blocks. What a replaced table had there is deleted. */
  void claim(TableChange change, String execution) {
    Path folder = folderOf(change);
    Path claim = new Path(folder, CLAIM);
    byte[] own = execution.getBytes(StandardCharsets.UTF_8);
    requireNoOwners(folder);
    if (!storage.create(claim, own) && !isClaimedBy(folder, execution)) {
      boolean dropped =
          changes.subList(0, changes.indexOf(change)).stream()
              .anyMatch(earlier -> earlier.key().equals(change.key()));
      if (change.kind() != TableChange.Kind.REPLACE && !dropped) {
        throw inTheWay(change.name(), folder);
      }
      empty(folder);
      storage.delete(new Path(folder, DROP));
      storage.write(claim, out -> out.write(own));
    }
  }

  void finish(TableChange change, TableManifest manifest) {
    Path folder = folderOf(change);
    SharedFolders.requireBlocks(storage, manifest.shares(folder));
    TableManifest.FORMAT.write(storage, TableManifest.file(folder), manifest);
  }

  /** On other shares, a resumed statement would send other values under its old masks. */
  void requireUnchanged(List<TableManifest> read) {
    for (TableManifest table : read) {
      Optional<Made> last =
          made.stream()
              .filter(each -> each.change.key().equals(table.name().toLowerCase(Locale.ROOT)))
              .reduce((older, newer) -> newer);
      if (last.filter(each -> !isClaimedBy(folderOf(each.change), each.execution)).isPresent()) {
        throw new Refusal(
            "The table %s is no longer the one that this run made.".formatted(table.name()),
            "Start again under a new --run name.");
      }
    }
  }

  /** Does nothing if a later statement of the run has made the table anew. */
  void markForDrop(TableChange change, String execution) {
    List<TableChange> later = changes.subList(changes.lastIndexOf(change) + 1, changes.size());
    Path folder = folderOf(change);
    boolean madeAnew =
        later.stream().anyMatch(other -> other.key().equals(change.key()) && !other.kind().drops());
    if (!madeAnew && storage.exists(new Path(folder, CLAIM))) {
      storage.write(
          new Path(folder, DROP), out -> out.write(execution.getBytes(StandardCharsets.UTF_8)));
    }
  }

  /** The mark keeps an old command, given again, from dropping a newer table of the same name. */
  void drop(TableChange change, String execution) {
    Path folder = folderOf(change);
    if (holds(new Path(folder, DROP), execution)) {
      empty(folder);
      storage.delete(folder);
    }
  }

  /** The manifest goes first, so that no statement finds half a table. */
  private void empty(Path folder) {
    storage.delete(TableManifest.file(folder));
    storage.delete(TableManifest.sharesFolder(folder));
  }

  private boolean isClaimedBy(Path folder, String execution) {
    return holds(new Path(folder, CLAIM), execution);
  }

  private boolean holds(Path file, String execution) {
    return storage.exists(file)
        && new String(storage.read(file, CLAIM_BYTES), StandardCharsets.UTF_8).equals(execution);
  }
}
