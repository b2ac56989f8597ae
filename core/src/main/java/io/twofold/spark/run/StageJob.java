package io.twofold.spark.run;

import io.twofold.protocols.material.Mask;
import io.twofold.spark.triples.StageSupply;
import java.io.Serializable;

/** What every task of a stage needs. It names its secrets, and holds none. */
record StageJob(
    BlockWork work, StageSupply supply, int blockRows, KeyFiles keyFiles, String secretsLabel)
    implements Serializable {
  StageJob {
    if (blockRows < 1) {
      throw new IllegalArgumentException("No block has " + blockRows + " rows");
    }
  }

  int blocks() {
    return Math.toIntExact((supply.demand().rows() + blockRows - 1) / blockRows);
  }

  /** About what a block sends in both directions: each mask covers one value on the wire. */
  long bytesPerBlock() {
    long bits = supply.demand().recipe().masks().stream().mapToLong(Mask::bits).sum();
    return Math.max(1, bits * blockRows / 8);
  }
}
