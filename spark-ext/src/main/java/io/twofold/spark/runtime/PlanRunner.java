package io.twofold.spark.runtime;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.physical.Combine;
import io.twofold.spark.physical.Compute;
import io.twofold.spark.physical.Gather;
import io.twofold.spark.physical.HashKeys;
import io.twofold.spark.physical.Layout;
import io.twofold.spark.physical.Move;
import io.twofold.spark.physical.Pivot;
import io.twofold.spark.physical.Publish;
import io.twofold.spark.physical.RunningSum;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.physical.Splice;
import io.twofold.spark.physical.Step;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.Traffic;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Runs a plan's steps in order, and drops each long table after its last reader. A run that resumes
 * starts after the last step whose inputs were dropped.
 */
public final class PlanRunner {
  private final SecurePlan plan;
  private final PublicLayouts layouts;
  private final Execution execution;
  private final Map<Table, Integer> lastReaders = new HashMap<>();
  private final int resumeAt;
  private final StatementProgress progress;
  private final Consumer<String> notices;
  private final long start = System.nanoTime();

  public PlanRunner(
      SecurePlan plan, PublicLayouts layouts, Execution execution, Consumer<String> notices) {
    this.notices = notices;
    this.plan = plan;
    this.layouts = layouts;
    this.execution = execution;
    for (int place = 0; place < plan.steps().size(); place++) {
      for (Table input : plan.steps().get(place).inputs()) {
        lastReaders.put(input, place);
      }
    }
    resumeAt = execution.workspace().stepsDone();
    progress = new StatementProgress(plan.steps(), resumeAt);
  }

  /** Runs the step at this place. All before it must have run. */
  public Traffic run(int place) {
    Step step = plan.steps().get(place);
    Traffic traffic = place < resumeAt ? skip(step) : run(step);
    List<Table> spent =
        Stream.concat(
                step.inputs().stream()
                    .filter(table -> Objects.equals(lastReaders.get(table), place)),
                step instanceof Move move
                    ? MoveWork.temporaryTables(move).stream()
                    : Stream.empty())
            .filter(table -> table.stored() == null && table.blocks() > 1)
            .toList();
    if (!spent.isEmpty() && !(step instanceof Publish)) {
      if (place >= resumeAt) {
        execution.workspace().noteStepsDone(place + 1);
      }
      spent.forEach(execution.workspace()::drop);
    }
    progress.after(place, Duration.ofNanos(System.nanoTime() - start)).ifPresent(notices);
    return traffic;
  }

  private Traffic skip(Step step) {
    if (step instanceof Compute stage) {
      execution.run().skipStage(stage.stage());
    } else if (step instanceof Move move) {
      IntStream.range(0, Move.stagesFor(move.output()))
          .forEach(i -> execution.run().skipStage(move.stage() + i));
    }
    return Traffic.NONE;
  }

  private Traffic run(Step step) {
    Workspace workspace = execution.workspace();
    JavaSparkContext spark = execution.spark();
    Supply supply = execution.run().supply();
    if (step instanceof Compute stage) {
      ComputeWork work =
          new ComputeWork(
              workspace,
              stage.programs().of(supply),
              stage.demand(supply).batchRows(),
              stage.wiring(),
              new StageOutput(workspace, spark, stage.output()));
      return execution.run().runStage(stage.stage(), stage.output().blockRows(), work);
    }
    if (step instanceof Move move) {
      return new MoveWork(move, workspace, execution.run().shuffleMaterial(move.stage()))
          .run(execution);
    }
    if (step instanceof Layout layout) {
      layouts.write(layout, workspace);
    } else if (step instanceof Gather gather) {
      GatherWork.of(gather, supply, workspace).run(spark);
    } else if (step instanceof Combine combine) {
      new CombineWork(combine, workspace).run(spark);
    } else if (step instanceof Pivot pivot) {
      new PivotWork(pivot, workspace).run(spark);
    } else if (step instanceof RunningSum sum) {
      new RunningSumWork(sum, workspace).run(spark);
    } else if (step instanceof Splice splice) {
      new SpliceWork(splice, workspace).run(spark);
    } else if (step instanceof HashKeys hash) {
      new HashKeysWork(hash, workspace).run(spark, execution.run().sharedSeed());
    } else {
      new PublishWork((Publish) step, workspace, execution.result())
          .run(spark, execution.run().sharedSeed());
    }
    return Traffic.NONE;
  }
}
