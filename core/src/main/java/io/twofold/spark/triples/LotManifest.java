package io.twofold.spark.triples;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Pool;
import io.twofold.protocols.material.Seed;
import io.twofold.spark.storage.JsonFormat;
import java.io.Serializable;
import java.util.HexFormat;
import java.util.List;

/**
 * One party's description of a lot.
 *
 * @param seed in hexadecimal; all that the party does not store follows from it
 * @param pools what a general stock holds; none in a shaped lot
 * @param checksums whether the dealer wrote checksums, which a lot of version 1 lacks
 */
record LotManifest(String lot, Party party, String seed, List<Stocked> pools, boolean checksums) {
  static final JsonFormat<LotManifest> FORMAT =
      new JsonFormat<>(
          "triple manifest",
          2,
          LotManifest.class,
          List.of(content -> content.put("checksums", false)));

  /** A pool's triples, in files of {@code perFile} that the two parties hold in turn. */
  record Stocked(Pool pool, long triples, int perFile) implements Serializable {
    Stocked {
      if (triples < 0 || perFile < 1) {
        throw new IllegalArgumentException("No pool has " + triples + " triples by " + perFile);
      }
    }

    long files() {
      return (triples + perFile - 1) / perFile;
    }

    int triplesIn(long file) {
      return (int) Math.min(perFile, triples - file * perFile);
    }
  }

  LotManifest {
    if (!seed.matches("[0-9a-f]{64}")) {
      throw new IllegalArgumentException("A seed has 64 hexadecimal digits");
    }
    pools = List.copyOf(pools);
  }

  static LotManifest fresh(String lot, Party party, List<Stocked> pools) {
    return new LotManifest(
        lot, party, HexFormat.of().formatHex(Seed.random().exposeSecretBytes()), pools, true);
  }

  Seed secretSeed() {
    return Seed.of(HexFormat.of().parseHex(seed));
  }

  Seed batchSeed(int stage, long batch) {
    return secretSeed().derive("batch/" + stage + "/" + batch);
  }

  Stocked stocked(Pool pool) {
    return pools.stream().filter(stocked -> stocked.pool().equals(pool)).findAny().orElseThrow();
  }

  @Override
  public String toString() {
    return "LotManifest[" + lot + "]";
  }
}
