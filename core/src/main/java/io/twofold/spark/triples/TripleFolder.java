package io.twofold.spark.triples;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Pool;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.storage.BlockFile;
import io.twofold.spark.storage.JsonFormat;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;

/** Where each file of one party's triple tables lies, and how it is read and written. */
record TripleFolder(Storage storage, Path root, Party party) implements Serializable {
  static final String STOCK_PREFIX = "stock-";
  static final String MANIFEST = "lot.json";

  private static final JsonFormat<Marker> MARKER =
      new JsonFormat<>("triple folder", 1, Marker.class);
  private static final String MARKER_FILE = "triples.json";
  private static final String FIELD = "c";
  private static final Pattern LOT_NAME = Pattern.compile("[a-z0-9-]+");

  record Marker(Party party) {}

  static Optional<Party> ownerOf(Storage storage, Path root) {
    Path marker = new Path(root, MARKER_FILE);
    return storage.exists(marker)
        ? Optional.of(MARKER.read(storage, marker).party())
        : Optional.empty();
  }

  static String shapedPrefix(String demandDigest) {
    return "shaped-" + demandDigest + "-";
  }

  /** The party that stores a batch's corrections. They take turns, so that each stores half. */
  static Party holderOfBatch(int stage, long batch) {
    return holderOfFile(stage + batch);
  }

  static Party holderOfFile(long file) {
    return file % 2 == 0 ? Party.TWO : Party.ONE;
  }

  /** What the files of a stage are named after, as those of a pool are after its label. */
  static String tableOf(int stage) {
    return "stage" + stage;
  }

  void refuseIfThePeers() {
    if (ownerOf(storage, root).orElse(party) != party) {
      throw new Refusal(
          "%s holds the triples of %s, and was given for %s."
              .formatted(Storage.show(root), party.other().label(), party.label()),
          "Give each party its own folder; no party may ever have both.");
    }
  }

  void mark() {
    if (ownerOf(storage, root).isEmpty()) {
      MARKER.write(storage, new Path(root, MARKER_FILE), new Marker(party));
    }
  }

  TripleFolder on(Storage other) {
    return new TripleFolder(other, root, party);
  }

  Path ledger() {
    return new Path(root, "ledger");
  }

  /** Every lot, oldest first within its kind; one counts only once it {@link #isReady}. */
  List<String> lots() {
    return storage.list(new Path(root, "lots"));
  }

  boolean isReady(String lot) {
    return storage.exists(new Path(lot(lot), "_SUCCESS"));
  }

  void markReady(String lot) {
    storage.write(new Path(lot(lot), "_SUCCESS"), out -> {});
  }

  void delete(String lot) {
    storage.delete(lot(lot));
  }

  void write(LotManifest manifest) {
    LotManifest.FORMAT.write(storage, new Path(lot(manifest.lot()), MANIFEST), manifest);
  }

  LotManifest manifest(String lot) {
    Path file = new Path(lot(lot), MANIFEST);
    LotManifest manifest = storage.exists(file) ? LotManifest.FORMAT.read(storage, file) : null;
    if (manifest == null || !manifest.lot().equals(lot) || manifest.party() != party) {
      throw outOfPlace(file);
    }
    return manifest;
  }

  void writeBatch(String lot, int stage, long batch, byte[] corrections) {
    Path file = file(lot, tableOf(stage), batch);
    // A stage that only masks values for later ones has no correction.
    if (corrections.length > 0) {
      BlockFile.writeBytes(storage, file, stamp(lot, file), FIELD, corrections);
    }
  }

  byte[] readBatch(String lot, int stage, long batch, int length) {
    Path file = file(lot, tableOf(stage), batch);
    return length == 0
        ? new byte[0]
        : BlockFile.readBytes(storage, file, stamp(lot, file), FIELD, length);
  }

  void writeShares(String lot, Pool pool, long file, Limbs shares) {
    Path path = file(lot, pool.label(), file);
    BlockFile.write(storage, path, stamp(lot, path), Map.of(FIELD, shares));
  }

  Limbs readShares(String lot, LotManifest.Stocked stocked, long file, int bits) {
    Path path = file(lot, stocked.pool().label(), file);
    Limbs shares =
        Objects.requireNonNull(
            BlockFile.read(storage, path, stamp(lot, path), Map.of(FIELD, bits)).get(FIELD));
    if (shares.rows() != stocked.triplesIn(file)) {
      throw outOfPlace(path);
    }
    return shares;
  }

  void writeChecksums(String lot, String table, long number, Limbs checksums) {
    Path path = checksumFile(lot, table, number);
    BlockFile.write(storage, path, checksumStamp(lot, path), Map.of(FIELD, checksums));
  }

  Limbs readChecksums(String lot, String table, long number) {
    Path path = checksumFile(lot, table, number);
    return Objects.requireNonNull(
        BlockFile.read(storage, path, checksumStamp(lot, path), Map.of(FIELD, Long.SIZE))
            .get(FIELD));
  }

  /** Deletes whatever this party has of one file of a pool. */
  void deleteShares(String lot, Pool pool, long file) {
    storage.delete(file(lot, pool.label(), file));
    storage.delete(checksumFile(lot, pool.label(), file));
  }

  List<String> fileNames(String lot) {
    return storage.list(lot(lot));
  }

  Path fileNamed(String lot, String name) {
    return new Path(lot(lot), name);
  }

  private Path checksumFile(String lot, String table, long number) {
    return fileNamed(lot, BlockFile.name(table, number, ".checksums"));
  }

  /** Both parties have a file of this name. */
  private String checksumStamp(String lot, Path file) {
    return stamp(lot, file) + "/" + party.id();
  }

  private Path lot(String lot) {
    if (!LOT_NAME.matcher(lot).matches()) {
      throw new IllegalArgumentException("A lot's name has lower-case letters, digits and dashes");
    }
    return new Path(root, "lots/" + lot);
  }

  private Path file(String lot, String table, long number) {
    return fileNamed(lot, BlockFile.name(table, number, ".parquet"));
  }

  private static String stamp(String lot, Path file) {
    return lot + "/" + file.getName();
  }

  private static Failure outOfPlace(Path file) {
    return new Failure(
        "The triple file " + Storage.show(file) + " is missing or out of place.",
        "Restore it, or delete its lot's folder and deal again.");
  }
}
