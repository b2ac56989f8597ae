package io.twofold.spark.runtime;

import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.Compute;
import io.twofold.spark.physical.Feed;
import io.twofold.spark.physical.Reduction;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.BatchLinks;
import io.twofold.spark.run.BlockWork;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * A stage's work on one block: read just the limbs needed, run each batch, write the outputs.
 *
 * @param damaged the output blocks that an earlier attempt left unreadable
 */
record ComputeWork(
    Workspace workspace,
    Program program,
    int batchRows,
    Compute.Wiring wiring,
    Set<Integer> damaged)
    implements BlockWork {

  /** A block file cannot be empty of fields. */
  private static final Map<String, Limbs> NOTHING = Map.of("none", Limbs.zeros(1, 1));

  @Override
  public boolean isDone(int block) {
    return damaged.contains(block)
        ? workspace.hasIntact(wiring.output(), block)
        : workspace.has(wiring.output(), block);
  }

  @Override
  public long peakBytes() {
    long inputs =
        program.inputs().values().stream().mapToLong(bits -> 8L * Limbs.countFor(bits)).sum();
    return inputs * wiring.output().blockRows() + program.peakBytesPerRow() * batchRows;
  }

  @Override
  public void run(int block, BatchLinks links) {
    Table output = wiring.output();
    int rows = workspace.blocks(output).rowsIn(block);
    Map<String, Limbs> inputs = read(block);
    long firstRow = (long) block * output.blockRows();
    Reduction reduction = wiring.reduction();
    PartialSums sums =
        reduction == null
            ? null
            : new PartialSums(reduction, firstRow, rows, program.outputs(), inputs);
    Map<String, Limbs> whole = new LinkedHashMap<>();
    for (int from = 0; from < rows; from += batchRows) {
      int start = from;
      int end = Math.min(rows, from + batchRows);
      long batch = (firstRow + from) / batchRows;
      Map<String, Limbs> slice = new HashMap<>();
      inputs.forEach(
          (name, column) ->
              slice.put(
                  name,
                  column.rows() == 1
                      ? column.pick(new int[end - start])
                      : column.slice(start, end)));
      Map<String, Limbs> results =
          program.run(
              workspace.party(), end - start, slice, links.channel(batch), links.material(batch));
      if (sums != null) {
        sums.add(start, end, results);
      } else {
        results.forEach(
            (name, column) ->
                whole
                    .computeIfAbsent(name, unused -> Limbs.zeros(rows, 64 * column.count()))
                    .paste(start, column));
      }
    }
    Map<String, Limbs> fields = sums != null ? sums.fields() : whole;
    links.flush();
    workspace.write(output, block, fields.isEmpty() ? NOTHING : fields);
  }

  /** A table of one row gives columns of one row, which each batch repeats. */
  private Map<String, Limbs> read(int block) {
    Map<String, Integer> needed = program.inputs();
    Map<String, Limbs> inputs = new HashMap<>();
    for (Feed feed : wiring.feeds()) {
      Map<String, Integer> bitsByField = new LinkedHashMap<>();
      feed.fields()
          .forEach(
              (input, field) -> bitsByField.merge(field, needed.getOrDefault(input, 1), Math::max));
      boolean repeated = feed.table().rows() == 1;
      Map<String, Limbs> fields = workspace.read(feed.table(), repeated ? 0 : block, bitsByField);
      feed.fields().forEach((input, field) -> inputs.put(input, Fields.get(fields, field)));
    }
    return inputs;
  }
}
