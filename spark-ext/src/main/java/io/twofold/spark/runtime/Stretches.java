package io.twofold.spark.runtime;

import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.ir.PublicEngine;
import io.twofold.spark.physical.Combine;
import io.twofold.spark.physical.Compute;
import io.twofold.spark.physical.Layout;
import io.twofold.spark.physical.Publish;
import io.twofold.spark.physical.Reduction;
import io.twofold.spark.physical.Step;
import io.twofold.spark.physical.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Cuts a plan into {@link ShortSteps}. Both parties must cut it alike. */
final class Stretches {
  /** A step holds its output, and for a move two more tables of that size. */
  private static final int TABLES_OF_A_MOVE = 3;

  private final List<Step> steps;
  private final Map<Table, Integer> lastReaders;
  private final long heldBytes;

  private Stretches(List<Step> steps, Map<Table, Integer> lastReaders, long heldBytes) {
    this.steps = steps;
    this.lastReaders = lastReaders;
    this.heldBytes = heldBytes;
  }

  /**
   * The stretches in which the parties talk, by the place of the first step of each.
   *
   * @param heldBytes the memory for tables of several blocks; with none, their steps are not short
   */
  static Map<Integer, ShortSteps> in(
      List<Step> steps, Map<Table, Integer> lastReaders, long heldBytes) {
    Stretches stretches = new Stretches(steps, lastReaders, heldBytes);
    Map<Integer, ShortSteps> found = new HashMap<>();
    int stage = 0;
    for (int from = 0; from < steps.size(); ) {
      int end = stretches.end(from);
      List<Step> own = steps.subList(from, Math.max(end, from + 1));
      int stages = own.stream().mapToInt(Step::stages).sum();
      if (end > from && stages > 0) {
        found.put(from, new ShortSteps(own, from, stage, stages));
      }
      stage += stages;
      from += own.size();
    }
    return found;
  }

  /** The place after the last of the steps that can run as one from here. */
  private int end(int from) {
    Map<Table, Long> held = new HashMap<>();
    long sent = 0;
    int place = from;
    while (place < steps.size() && sent < Math.max(ShortSteps.LEAST_BYTES, 2 * heldBytes)) {
      Step step = steps.get(place);
      long size = step.output().blocks() <= 1 || heldBytes == 0 ? 0 : sizeOf(step);
      long needed =
          held.values().stream().mapToLong(Long::longValue).sum()
              + (step.stages() > 1 ? TABLES_OF_A_MOVE : 1) * size;
      if (!isShort(step) || needed > heldBytes) {
        break;
      }
      held.put(step.output(), size);
      sent += step.bytes();
      int done = place++;
      held.keySet().removeIf(table -> lastReaders.getOrDefault(table, 0) <= done);
    }
    return place;
  }

  private boolean isShort(Step step) {
    if (step instanceof Publish
        || (step instanceof Layout layout && layout.sourceRows() > PublicEngine.FEW_ROWS)) {
      return false;
    }
    if (step instanceof Combine combine && combine.partials().blocks() > 1) {
      // It holds all the partial sums at once.
      long sums = combine.partials().blocks() * combine.sumsPerBlock();
      if (sums > heldBytes / bytesPerRow(step)) {
        return false;
      }
    }
    boolean ofOneBlock =
        step.output().blocks() <= 1
            && step.inputs().stream().allMatch(table -> table.blocks() <= 1);
    // A step that shrinks its input may read far more than it writes.
    return ofOneBlock
        || (!(step instanceof Layout)
            && step.bytes() <= 2 * heldBytes
            && step.inputs().stream().allMatch(table -> Long.BYTES * table.rows() <= heldBytes)
            && Long.BYTES * step.rows() <= heldBytes);
  }

  /** Partial sums have a few rows for each block, unless they are by groups. */
  private static long sizeOf(Step step) {

    boolean few =
        step instanceof Compute stage
            && stage.wiring().reduction() != null
            && stage.wiring().reduction().span() == Reduction.ALL;
    return few ? 0 : bytesPerRow(step) * step.rows();
  }

  private static long bytesPerRow(Step step) {
    return Long.BYTES
        * (1 + step.fields(Supply.SHAPED).values().stream().mapToLong(Limbs::countFor).sum());
  }
}
