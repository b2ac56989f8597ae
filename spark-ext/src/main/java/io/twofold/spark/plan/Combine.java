package io.twofold.spark.plan;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.run.Traffic;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Adds the partial sums of a stage's blocks up into one row for each group.
 *
 * @param sumsPerBlock the most rows that a block of partial sums has
 */
public record Combine(Table partials, long sumsPerBlock, Map<String, Integer> fields, Table totals)
    implements Step, Serializable {

  /** Partial sums are small, so one task takes this many blocks of them. */
  private static final int BLOCKS_PER_TASK = 256;

  @Override
  public String name() {
    return "CombineShares";
  }

  @Override
  public String details() {
    return fields.size() + " sums";
  }

  @Override
  public long rows() {
    return totals.rows();
  }

  @Override
  public String fingerprint() {
    return toString();
  }

  @Override
  public Traffic run(Execution execution) {
    Workspace workspace = execution.workspace();
    int perTask =
        (int) Math.max(1, Math.min(BLOCKS_PER_TASK, (1 << 16) / Math.max(1, sumsPerBlock)));
    int tasks = (partials.blocks() + perTask - 1) / perTask;
    Flow.from(execution.spark(), tasks, (task, none) -> read(workspace, task * perTask, perTask))
        .into(workspace, totals, fields);
    return Traffic.NONE;
  }

  private List<Piece> read(Workspace workspace, int first, int count) {
    Map<String, Integer> wanted = new LinkedHashMap<>(fields);
    wanted.put(Reduction.TARGET, 64);
    List<Piece> pieces = new ArrayList<>();
    for (int block = first; block < Math.min(partials.blocks(), first + count); block++) {
      Map<String, Limbs> sums =
          workspace.blocks(partials).readPartial(workspace.storage(), block, wanted);
      long[] targets = Fields.get(sums, Reduction.TARGET).limb(0);
      pieces.addAll(Piece.cut(targets.length, row -> targets[row], totals.blockRows(), sums));
    }
    return pieces;
  }
}
