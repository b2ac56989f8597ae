package io.twofold.spark.plan;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.run.Traffic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** For each row, shares modulo 2^64 of the sum of a field over that row and those before it. */
public record RunningCount(Table source, String field, Table target) implements Step, Serializable {
  @Override
  public String name() {
    return "RunningCount";
  }

  @Override
  public String details() {
    return "of the rows that remain";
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
    long[] before = new long[source.blocks() + 1];
    Flow.from(execution.spark(), source.blocks(), (block, none) -> total(workspace, block))
        .collect()
        .forEach(piece -> before[piece.block + 1] = piece.field(field).limb(0)[0]);
    Arrays.parallelPrefix(before, Long::sum);
    Flow.from(
            execution.spark(),
            source.blocks(),
            (block, none) -> {
              Limbs counts = read(workspace, block);
              counts.limb(0)[0] += before[block];
              workspace.write(target, block, Map.of(field, Arithmetic.runningTotal(counts, 64)));
              return List.of();
            })
        .collect();
    return Traffic.NONE;
  }

  private List<Piece> total(Workspace workspace, int block) {
    Limbs total = Arithmetic.total(read(workspace, block), 64);
    return List.of(new Piece(block, new int[1], Map.of(field, total)));
  }

  private Limbs read(Workspace workspace, int block) {
    return Fields.get(workspace.read(source, block, Map.of(field, 64)), field);
  }
}
