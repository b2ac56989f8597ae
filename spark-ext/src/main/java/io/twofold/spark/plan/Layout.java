package io.twofold.spark.plan;

import io.twofold.protocols.Failure;
import io.twofold.spark.run.Traffic;
import java.util.Map;

/**
 * Writes the public side of a stage, row for row: where each row's shares lie, its group, and the
 * public operands. Plain Spark computed those, and the checksum shows that both parties agree.
 */
public record Layout(Table table, Map<String, Integer> fields, Flow pieces, long checksum)
    implements Step {

  @Override
  public String name() {
    return "PublicLayout";
  }

  @Override
  public String details() {
    return fields.size() + " public fields";
  }

  @Override
  public String fingerprint() {
    return table + " " + fields;
  }

  @Override
  public Traffic run(Execution execution) {
    long written = pieces.intoAndChecksum(execution.workspace(), table, fields);
    pieces.release();
    // Spark computes the pieces anew where an executor has lost them.
    if (written != checksum) {
      throw new Failure(
          "The public columns are no longer what they were when the query was planned.",
          "Restore this party's share tables, and give the same command again.");
    }
    return Traffic.NONE;
  }

  @Override
  public long rows() {
    return table.rows();
  }
}
