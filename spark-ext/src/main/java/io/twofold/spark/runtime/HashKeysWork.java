package io.twofold.spark.runtime;

import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.shuffle.LinearHash;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.physical.HashKeys;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link HashKeys}. */
record HashKeysWork(HashKeys step, Workspace workspace) implements Serializable {
  void run(JavaSparkContext spark, Seed shared) {
    Seed seed = shared.derive("hash/" + step.output().name());
    workspace.visit(spark, step.output().blocks(), (block, none) -> write(seed, block)).collect();
  }

  private List<BlockFragment> write(Seed seed, int block) {
    Limbs keys = workspace.read(List.of(step.keys()), step.output().shape(), block).get(0);
    Limbs hashes = new LinearHash(seed, step.keys().bits(), step.bits()).apply(keys);
    workspace.writer(step.output()).write(block, List.of(hashes));
    return List.of();
  }
}
