package io.twofold.spark.plan;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** The sums of one block: a row for each cell of each group that the block has. */
final class PartialSums {
  private final Reduction reduction;
  private final long[] groups;
  private final int[] groupOfRow;
  private final Map<String, Limbs> sums = new LinkedHashMap<>();

  PartialSums(Reduction reduction, Map<String, Integer> outputBits, Map<String, Limbs> inputs) {
    this.reduction = reduction;
    long[] ofRow = reduction.grouped() ? Fields.get(inputs, Reduction.GROUP).limb(0) : new long[1];
    groups = distinct(ofRow);
    groupOfRow = new int[ofRow.length];
    Arrays.setAll(groupOfRow, row -> Arrays.binarySearch(groups, ofRow[row]));
    reduction
        .outputs()
        .forEach(
            (total, cells) -> {
              int bits = Objects.requireNonNull(outputBits.get(cells.get(0)));
              sums.put(total, Limbs.zeros(groups.length * reduction.cells(), bits));
            });
  }

  private static long[] distinct(long[] values) {
    long[] sorted = values.clone();
    Arrays.sort(sorted);
    int count = 1;
    for (int i = 1; i < sorted.length; i++) {
      if (sorted[i] != sorted[count - 1]) {
        sorted[count++] = sorted[i];
      }
    }
    return Arrays.copyOf(sorted, count);
  }

  /** Takes the outputs of the batch that has the block's rows {@code from} up to {@code to}. */
  void add(int from, int to, Map<String, Limbs> outputs) {
    int[] targets = new int[reduction.grouped() ? to - from : 1];
    for (int cell = 0; cell < reduction.cells(); cell++) {
      int current = cell;
      int first = reduction.grouped() ? from : 0;
      Arrays.setAll(targets, row -> groupOfRow[first + row] * reduction.cells() + current);
      reduction
          .outputs()
          .forEach(
              (total, cells) ->
                  Arithmetic.scatterInto(
                      Fields.get(sums, total), targets, Fields.get(outputs, cells.get(current))));
    }
  }

  Map<String, Limbs> fields() {
    int cells = reduction.cells();
    long[] targets = new long[groups.length * cells];
    Arrays.setAll(targets, row -> groups[row / cells] * cells + row % cells);
    Map<String, Limbs> fields = new LinkedHashMap<>(sums);
    fields.put(Reduction.TARGET, Limbs.of(targets));
    return fields;
  }
}
