package io.twofold.spark.plan;

import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.triples.StageDemand;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A stage: the one kind of step in which the parties talk. It runs a program on each block. */
public final class Compute implements Step {
  /** About the most memory that one batch may take. */
  private static final long BATCH_BYTES = 64L << 20;

  private final int stage;
  private final String name;
  private final String details;
  private final Programs programs;
  private final Wiring wiring;

  /** What a stage reads and writes. With a reduction, it writes partial sums for each block. */
  public record Wiring(List<Feed> feeds, @Nullable Reduction reduction, Table output)
      implements Serializable {}

  public Compute(int stage, String name, String details, Programs programs, Wiring wiring) {
    this.stage = stage;
    this.name = name;
    this.details = details;
    this.programs = programs;
    this.wiring = wiring;
  }

  private Program program(Supply supply) {
    return programs.of(supply);
  }

  public StageDemand demand(Supply supply) {
    long fitting = Math.max(1, BATCH_BYTES / program(supply).peakBytesPerRow());
    int batchRows = (int) Math.min(wiring.output.blockRows(), Long.highestOneBit(fitting));
    return new StageDemand(program(supply).recipe(), rows(), batchRows);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String details() {
    return details;
  }

  @Override
  public long rows() {
    return wiring.output.rows();
  }

  @Override
  public int rounds(Supply supply) {
    return rows() == 0 ? 0 : program(supply).rounds();
  }

  @Override
  public long bytes() {
    int batchRows = demand(Supply.SHAPED).batchRows();
    Program program = program(Supply.SHAPED);
    return rows() / batchRows * program.bytes(batchRows)
        + program.bytes((int) (rows() % batchRows));
  }

  @Override
  public String fingerprint() {
    return program(Supply.SHAPED).digest() + " " + wiring;
  }

  @Override
  public Traffic run(Execution execution) {
    Supply supply = execution.run().supply();
    Workspace workspace = execution.workspace();
    Set<Integer> damaged = workspace.damagedBlocks(execution.spark(), wiring.output);
    ComputeWork work =
        new ComputeWork(workspace, program(supply), demand(supply).batchRows(), wiring, damaged);
    return execution.run().runStage(stage, wiring.output.blockRows(), work);
  }
}
