package io.twofold.spark.triples;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.WordChecksum;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.NarrowFields;
import io.twofold.protocols.shuffle.SecPlace;
import io.twofold.protocols.shuffle.SecPlace.Part;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** One party's material for one pass of a sort. It holds no seed, so it may travel to tasks. */
public final class PlaceMaterial implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TripleFolder folder;
  private final String lot;
  private final int stage;
  private final SecPlace pass;
  private final StageDemand demand;
  private transient @Nullable LotManifest manifest;

  PlaceMaterial(TripleFolder folder, String lot, int stage, StageDemand demand) {
    this.folder = folder;
    this.lot = lot;
    this.stage = stage;
    this.demand = demand;
    pass = demand.place().orElseThrow();
  }

  /** Gives the parts of a block, once each has matched the dealer's checksum. */
  public Function<Part, NarrowFields> of(int block) {
    long[] expected = folder.readChecksums(lot, TripleFolder.tableOf(stage), block).limb(0);
    int rows = demand.rowsIn(block);
    return part -> {
      NarrowFields fields =
          isStored(part)
              ? pass.fromBytes(part, folder.readBatch(lot, stage, block, pass.bytes(part, rows)))
              : pass.draw(part, seed(block), rows);
      if (checksum(fields) != expected[List.of(Part.values()).indexOf(part)]) {
        throw WordChecksum.mismatch(lot);
      }
      return fields;
    };
  }

  /** The dealer's work on one block. */
  static void deal(PlaceMaterial one, PlaceMaterial two, int block) {
    Map<Part, NarrowFields> first = one.draw(block);
    Map<Part, NarrowFields> second = two.draw(block);
    NarrowFields stored = one.pass.deal(one.demand.rowsIn(block), first, second);
    first.put(Part.INDICATORS, stored);
    one.folder.writeBatch(one.lot, one.stage, block, stored.bytes());
    one.writeChecksums(block, first);
    two.writeChecksums(block, second);
  }

  private Map<Part, NarrowFields> draw(int block) {
    Map<Part, NarrowFields> parts = new EnumMap<>(Part.class);
    Stream.of(Part.values())
        .filter(part -> !isStored(part))
        .forEach(part -> parts.put(part, pass.draw(part, seed(block), demand.rowsIn(block))));
    return parts;
  }

  private void writeChecksums(int block, Map<Part, NarrowFields> parts) {
    long[] sums = parts.values().stream().mapToLong(PlaceMaterial::checksum).toArray();
    folder.writeChecksums(lot, TripleFolder.tableOf(stage), block, Limbs.of(sums));
  }

  private static long checksum(NarrowFields fields) {
    CRC32 crc = new CRC32();
    crc.update(fields.bytes());
    return crc.getValue();
  }

  private boolean isStored(Part part) {
    return part == Part.INDICATORS && folder.party() == Party.ONE;
  }

  private synchronized Seed seed(int block) {
    if (manifest == null) {
      manifest = folder.manifest(lot);
    }
    return manifest.batchSeed(stage, block);
  }
}
