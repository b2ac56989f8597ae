package io.twofold.spark.triples;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.WordChecksum;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.shuffle.SecShuffle;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.exchange.Permutation;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One party's material for one shuffle. It names its seed and holds none, so it may travel to
 * tasks.
 */
public final class ShuffleMaterial implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TripleFolder folder;
  private final String lot;
  private final int stage;
  private final SecShuffle shuffle;
  private final Blocks blocks;
  private transient @Nullable Seed seed;

  ShuffleMaterial(TripleFolder folder, String lot, int stage, StageDemand demand) {
    this.folder = folder;
    this.lot = lot;
    this.stage = stage;
    shuffle = demand.shuffle().orElseThrow();
    blocks = new Blocks(demand.rows(), demand.batchRows());
  }

  private synchronized Seed seed() {
    if (seed == null) {
      seed = folder.manifest(lot).secretSeed().derive("shuffle/" + stage);
    }
    return seed;
  }

  /** This party's half of the shuffle. */
  public Permutation permutation() {
    return new Permutation(() -> seed().derive("permutation"), blocks);
  }

  /** Masks of this party's, once they have matched the dealer's checksum. */
  public List<Limbs> masks(SecShuffle.Role role, int block) {
    List<Limbs> masks = draw(role, block);
    long[] expected = folder.readChecksums(lot, TripleFolder.tableOf(stage), block).limb(0);
    if (expected[roles().indexOf(role)] != SecShuffle.checksum(masks)) {
      throw WordChecksum.mismatch(lot);
    }
    return masks;
  }

  /** Only party 2 has it. */
  public List<Limbs> correction(int block) {
    int rows = blocks.rowsIn(block);
    return shuffle.unpack(folder.readBatch(lot, stage, block, shuffle.bytes(rows)), rows);
  }

  List<Limbs> draw(SecShuffle.Role role, int block) {
    return shuffle.masks(seed(), role, block, blocks.rowsIn(block));
  }

  void writeChecksums(int block) {
    long[] sums =
        roles().stream().mapToLong(role -> SecShuffle.checksum(draw(role, block))).toArray();
    folder.writeChecksums(lot, TripleFolder.tableOf(stage), block, Limbs.of(sums));
  }

  void writeCorrection(int block, List<Limbs> correction) {
    folder.writeBatch(lot, stage, block, shuffle.pack(correction));
  }

  private List<SecShuffle.Role> roles() {
    return folder.party() == Party.ONE
        ? List.of(SecShuffle.Role.FORWARD, SecShuffle.Role.OUTPUT)
        : List.of(SecShuffle.Role.INPUT);
  }
}
