package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.Reduction;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The sums of one block: a row for each cell of each group that the block has. */
final class PartialSums {
  private final Reduction reduction;
  private final long[] groups;
  private final long firstRow;

  /** Where the groups come from an input, each row's place among them. */
  private final int[] groupOfRow;

  private final Map<String, Limbs> sums = new LinkedHashMap<>();

  PartialSums(
      Reduction reduction,
      long firstRow,
      int rows,
      Map<String, Integer> outputBits,
      Map<String, Limbs> inputs) {
    this.reduction = reduction;
    this.firstRow = firstRow;
    long span = reduction.span();
    if (span == Reduction.BY_INPUT) {
      long[] ofRow = Fields.get(inputs, Reduction.GROUP).limb(0);
      groups = distinct(ofRow);
      groupOfRow = new int[ofRow.length];
      Arrays.setAll(groupOfRow, row -> Arrays.binarySearch(groups, ofRow[row]));
    } else {
      groups = LongStream.rangeClosed(firstRow / span, (firstRow + rows - 1) / span).toArray();
      groupOfRow = new int[0];
    }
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
    int[] places = placesOf(from, to);
    int[] targets = new int[places.length];
    for (int cell = 0; cell < reduction.cells(); cell++) {
      int current = cell;
      Arrays.setAll(targets, row -> places[row] * reduction.cells() + current);
      reduction
          .outputs()
          .forEach(
              (total, cells) ->
                  Arithmetic.scatterInto(
                      Fields.get(sums, total), targets, Fields.get(outputs, cells.get(current))));
    }
  }

  /** For each row of a batch's outputs, its place among the groups. */
  private int[] placesOf(int from, int to) {
    long span = reduction.span();
    if (span == Reduction.BY_INPUT) {
      return Arrays.copyOfRange(groupOfRow, from, to);
    }
    long first = (firstRow + from) / span;
    long last = (firstRow + to - 1) / span;
    if (first != last && (firstRow + from) % span != 0) {
      throw new IllegalStateException("A batch of several runs starts within a run");
    }
    return IntStream.rangeClosed((int) (first - groups[0]), (int) (last - groups[0])).toArray();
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
