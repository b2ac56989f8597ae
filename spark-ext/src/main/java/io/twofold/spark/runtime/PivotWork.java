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
    long end = Math.min(source.rows(), first + (long) rows * step.cells());
    Map<String, Limbs> wide = new LinkedHashMap<>();
    step.fields(Supply.SHAPED).forEach((name, bits) -> wide.put(name, Limbs.zeros(rows, bits)));
    for (long start = first - first % source.blockRows();
        start < end;
        start += source.blockRows()) {
      long offset = start - first;
      workspace
          .read(source, (int) (start / source.blockRows()), step.sourceFields())
          .forEach(
              (name, narrow) -> copy(narrow, offset, Fields.get(wide, name), step.cells(), true));
    }
    workspace.write(step.output(), block, wide);
    return List.of();
  }

  /**
   * Copies the rows that both columns have, in either direction.
   *
   * @param offset the place of the narrow column's first row among the wide one's cells
   */
  static void copy(Limbs narrow, long offset, Limbs wide, int cells, boolean toWide) {
    int from = (int) Math.max(0, -offset);
    int to = (int) Math.min(narrow.rows(), (long) wide.rows() * cells - offset);
    for (int first = from; first < Math.min(to, from + cells); first++) {
      int cell = (int) ((offset + first) % cells);
      for (int limb = 0; limb < narrow.count(); limb++) {
        long[] rows = narrow.limb(limb);
        long[] runs = wide.limb(cell * narrow.count() + limb);
        for (int row = first, run = (int) ((offset + first) / cells);
            row < to;
            row += cells, run++) {
          if (toWide) {
            runs[run] = rows[row];
          } else {
            rows[row] = runs[run];
          }
        }
      }
    }
  }
}
