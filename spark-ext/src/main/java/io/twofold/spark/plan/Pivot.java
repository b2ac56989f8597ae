package io.twofold.spark.plan;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.run.Traffic;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Puts the limbs of each run of {@code cells} rows side by side, in one row. */
public record Pivot(Table source, Map<String, Integer> fields, int cells, Table target)
    implements Step, Serializable {
  @Override
  public String name() {
    return "PivotShares";
  }

  @Override
  public String details() {
    return cells + " secret groups to a row";
  }

  @Override
  public long rows() {
    return target.rows();
  }

  @Override
  public String fingerprint() {
    return toString();
  }

  @Override
  public Traffic run(Execution execution) {
    Workspace workspace = execution.workspace();
    Flow.from(execution.spark(), target.blocks(), (block, none) -> write(workspace, block))
        .collect();
    return Traffic.NONE;
  }

  private List<Piece> write(Workspace workspace, int block) {
    int rows = workspace.blocks(target).rowsIn(block);
    long first = (long) block * target.blockRows() * cells;
    long end = first + (long) rows * cells;
    Map<String, Limbs> wide = new LinkedHashMap<>();
    fields.forEach(
        (name, bits) ->
            wide.put(name, Limbs.zeros(rows, cells * Limbs.countFor(bits) * Long.SIZE)));
    for (long start = first; start < end; start += source.blockRows()) {
      long offset = start - first;
      workspace
          .read(source, (int) (start / source.blockRows()), fields)
          .forEach((name, narrow) -> spread(narrow, offset, Fields.get(wide, name)));
    }
    workspace.write(target, block, wide);
    return List.of();
  }

  private void spread(Limbs narrow, long offset, Limbs wide) {
    for (int row = 0; row < narrow.rows(); row++) {
      long at = offset + row;
      for (int limb = 0; limb < narrow.count(); limb++) {
        wide.limb((int) (at % cells) * narrow.count() + limb)[(int) (at / cells)] =
            narrow.limb(limb)[row];
      }
    }
  }
}
