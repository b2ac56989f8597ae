package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.physical.Combine;
import io.twofold.spark.physical.Reduction;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link Combine}. */
record CombineWork(Combine step, Workspace workspace) implements Serializable {
  /** Partial sums are small, so one task takes up to this many blocks of them. */
  private static final int BLOCKS_PER_TASK = 256;

  void run(JavaSparkContext spark) {
    int perTask =
        (int) Math.max(1, Math.min(BLOCKS_PER_TASK, (1 << 16) / Math.max(1, step.sumsPerBlock())));
    int tasks = (step.partials().blocks() + perTask - 1) / perTask;
    workspace.collect(
        workspace.visit(spark, tasks, (task, none) -> read(task * perTask, perTask)),
        step.output(),
        step.fields());
  }

  private List<BlockFragment> read(int first, int count) {
    Map<String, Integer> wanted = new LinkedHashMap<>(step.fields());
    wanted.put(Reduction.TARGET, 64);
    List<BlockFragment> fragments = new ArrayList<>();
    for (int block = first; block < Math.min(step.partials().blocks(), first + count); block++) {
      Map<String, Limbs> sums = workspace.readPartial(step.partials(), block, wanted);
      long[] targets = Fields.get(sums, Reduction.TARGET).limb(0);
      fragments.addAll(
          BlockFragment.cut(targets.length, row -> targets[row], step.output().blockRows(), sums));
    }
    return fragments;
  }
}
