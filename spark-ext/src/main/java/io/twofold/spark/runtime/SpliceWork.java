package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Splice;
import io.twofold.spark.physical.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link Splice}. Each block of the output reads the blocks that it overlaps. */
record SpliceWork(Splice step, Workspace workspace) implements Serializable {
  void run(JavaSparkContext spark) {
    workspace.visit(spark, step.output().blocks(), (block, none) -> write(block)).collect();
  }

  private List<BlockFragment> write(int block) {
    Blocks output = step.output().shape();
    List<Limbs> columns =
        step.widths().stream().map(bits -> Limbs.zeros(output.rowsIn(block), bits)).toList();
    // Where the part starts, counted from this block's first row.
    long start = -output.firstRow(block);
    for (Splice.Part part : step.parts()) {
      Blocks source =
          part.fields().stream()
              .map(SharedField::table)
              .filter(Objects::nonNull)
              .findFirst()
              .map(Table::shape)
              .orElse(new Blocks(part.from() + part.rows(), output.blockRows()));
      long end = Math.min(output.rowsIn(block), start + part.rows());
      for (long at = Math.max(0, start); at < end; ) {
        long row = part.from() + (part.reversed() ? part.rows() - 1 - (at - start) : at - start);
        int first = (int) (row % source.blockRows());
        int[] rows =
            new int
                [(int)
                    Math.min(end - at, part.reversed() ? first + 1 : source.blockRows() - first)];
        for (int i = 0; i < rows.length; i++) {
          rows[i] = part.reversed() ? first - i : first + i;
        }
        List<Limbs> read = workspace.read(part.fields(), source, (int) (row / source.blockRows()));
        for (int i = 0; i < read.size(); i++) {
          columns.get(i).paste((int) at, read.get(i).pick(rows));
        }
        at += rows.length;
      }
      start += part.rows();
    }
    workspace.writer(step.output()).write(block, columns);
    return List.of();
  }
}
