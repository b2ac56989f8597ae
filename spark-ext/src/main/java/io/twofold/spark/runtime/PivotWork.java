package io.twofold.spark.runtime;

import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.physical.Pivot;
import io.twofold.spark.physical.Table;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link Pivot}. */
record PivotWork(Pivot step, Workspace workspace) implements Serializable {
  void run(JavaSparkContext spark) {
    workspace.visit(spark, step.output().blocks(), (block, none) -> write(block)).collect();
  }

  private List<BlockFragment> write(int block) {
    Table source = step.source();
    int rows = workspace.blocks(step.output()).rowsIn(block);
    long first = (long) block * step.output().blockRows() * step.cells();
    long end = first + (long) rows * step.cells();
    Map<String, Limbs> wide = new LinkedHashMap<>();
    step.fields(Supply.SHAPED).forEach((name, bits) -> wide.put(name, Limbs.zeros(rows, bits)));
    for (long start = first; start < end; start += source.blockRows()) {
      long offset = start - first;
      workspace
          .read(source, (int) (start / source.blockRows()), step.sourceFields())
          .forEach((name, narrow) -> spread(narrow, offset, Fields.get(wide, name)));
    }
    workspace.write(step.output(), block, wide);
    return List.of();
  }

  private void spread(Limbs narrow, long offset, Limbs wide) {
    int cells = step.cells();
    for (int row = 0; row < narrow.rows(); row++) {
      long at = offset + row;
      for (int limb = 0; limb < narrow.count(); limb++) {
        wide.limb((int) (at % cells) * narrow.count() + limb)[(int) (at / cells)] =
            narrow.limb(limb)[row];
      }
    }
  }
}
