package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.Pivot;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import io.twofold.spark.physical.Unpivot;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A field under XOR, with each run of consecutive rows side by side in one row. A short last run is
 * filled with zeros.
 *
 * @param size the rows of a run
 * @param bits the width of the field
 */
record RowGroups(FieldSteps steps, SharedField wide, int size, int bits) {
  /** About the most words in a block, however wide its rows are. */
  private static final int BLOCK_WORDS = 1 << 19;

  static RowGroups of(FieldSteps steps, SharedField field, int size) {
    Table source = field.requireTable();
    int words = size * Limbs.countFor(field.bits());
    int blockRows =
        Math.min(
            BlockTable.BLOCK_ROWS, Integer.highestOneBit(Math.max(Long.SIZE, BLOCK_WORDS / words)));
    Table output = steps.stages().table((source.rows() + size - 1) / size, blockRows);
    steps.stages().add(new Pivot(source, Map.of(field.name(), field.bits()), size, output));
    return new RowGroups(
        steps, new SharedField(output, field.name(), Long.SIZE * words, true), size, field.bits());
  }

  /** Other runs of the same form. */
  RowGroups with(SharedField other) {
    return new RowGroups(steps, other, size, bits);
  }

  /** The bits of each row of a run. */
  List<List<Bit>> read(FieldCircuit circuit) {
    return IntStream.range(0, size)
        .mapToObj(row -> circuit.bits(wide, 0, row * stride(), bits))
        .toList();
  }

  /** Writes a run, in the form that {@link #read} and {@link #toRows} take. */
  void write(FieldCircuit circuit, List<List<Bit>> rows) {
    List<Bit> all = new ArrayList<>();
    for (List<Bit> row : rows) {
      all.addAll(row);
      all.addAll(Collections.nCopies(stride() - row.size(), Bit.FALSE));
    }
    circuit.write(all);
  }

  /** One row after the other again, as many as the shape has. */
  SharedField toRows(long rows, int blockRows) {
    Table output = steps.stages().table(rows, blockRows);
    steps.stages().add(new Unpivot(wide, size, bits, output));
    return new SharedField(output, Blocks.nameOf(0), bits, true);
  }

  private int stride() {
    return Long.SIZE * Limbs.countFor(bits);
  }
}
