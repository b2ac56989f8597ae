package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.RunningCount;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link RunningCount}: first each block's total, and then its rows. */
record RunningCountWork(RunningCount step, Workspace workspace) implements Serializable {
  void run(JavaSparkContext spark) {
    int blocks = step.source().blocks();
    long[] before = new long[blocks + 1];
    BlockExchange.from(spark, blocks, (block, none) -> total(block))
        .collect()
        .forEach(total -> before[total.block + 1] = total.field(step.field()).limb(0)[0]);
    Arrays.parallelPrefix(before, Long::sum);
    BlockExchange.from(spark, blocks, (block, none) -> write(block, before[block])).collect();
  }

  private List<BlockFragment> total(int block) {
    Limbs total = Arithmetic.total(read(block), 64);
    return List.of(new BlockFragment(block, new int[1], Map.of(step.field(), total)));
  }

  private List<BlockFragment> write(int block, long before) {
    Limbs counts = read(block);
    counts.limb(0)[0] += before;
    workspace.write(
        step.output(), block, Map.of(step.field(), Arithmetic.runningTotal(counts, 64)));
    return List.of();
  }

  private Limbs read(int block) {
    return Fields.get(workspace.read(step.source(), block, Map.of(step.field(), 64)), step.field());
  }
}
