package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.Unpivot;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs an {@link Unpivot}. */
record UnpivotWork(Unpivot step, Workspace workspace) implements Serializable {
  void run(JavaSparkContext spark) {
    workspace.visit(spark, step.output().blocks(), (block, none) -> write(block)).collect();
  }

  private List<BlockFragment> write(int block) {
    Blocks source = step.wide().requireTable().shape();
    Limbs narrow = Limbs.zeros(step.output().rowsIn(block), step.bits());
    long first = step.output().shape().firstRow(block);
    long perBlock = (long) source.blockRows() * step.cells();
    for (long at = first / perBlock; at * perBlock < first + narrow.rows(); at++) {
      Limbs wide = workspace.read(List.of(step.wide()), source, (int) at).get(0);
      PivotWork.copy(narrow, first - at * perBlock, wide, step.cells(), false);
    }
    workspace.writer(step.output()).write(block, List.of(narrow));
    return List.of();
  }
}
