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
import io.twofold.spark.physical.SortPass;
import io.twofold.spark.physical.Splice;
import io.twofold.spark.physical.Step;
import io.twofold.spark.physical.Table;
import io.twofold.spark.physical.Unpivot;
import io.twofold.spark.run.Traffic;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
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
  private final Map<Integer, ShortSteps> stretches;
  private final Deque<Traffic> ranAhead = new ArrayDeque<>();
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
    stretches = Stretches.in(plan.steps(), lastReaders, execution.heldBytes());
    resumeAt = execution.workspace().stepsDone();
    progress = new StatementProgress(plan.steps(), resumeAt);
  }

  /** How many stages an earlier process has run that this one will not come to. */
  public int stagesDone() {
    return plan.steps().stream().limit(resumeAt).mapToInt(Step::stages).sum();
  }

  /** Runs the step at this place. All before it must have run. */
  public Traffic run(int place) {
    Step step = plan.steps().get(place);
    ShortSteps stretch = stretches.get(place);
    if (place >= resumeAt && stretch != null) {
      ranAhead.addAll(stretch.run(execution, lastReaders, this::run));
    }
    Traffic traffic =
        place < resumeAt
            ? Traffic.NONE
            : ranAhead.isEmpty() ? run(step, execution) : ranAhead.remove();
    dropSpentTables(step, place);
    if (ranAhead.isEmpty()) {
      progress.after(place, Duration.ofNanos(System.nanoTime() - start)).ifPresent(notices);
    }
    return traffic;
  }

  private void dropSpentTables(Step step, int place) {
    List<Table> spent =
        step.inputs().stream()
            .filter(table -> table.stored() == null && table.blocks() > 1)
            .filter(table -> Objects.equals(lastReaders.get(table), place))
            .toList();
    boolean hasTemporaries = step.stages() > 1 && step.output().blocks() > 1;
    if ((hasTemporaries || !spent.isEmpty()) && !(step instanceof Publish)) {
      if (place >= resumeAt) {
        // No run can resume within a stretch of short steps.
        execution.workspace().noteStepsDone(place + 1 + ranAhead.size());
      }
      spent.forEach(execution.workspace()::drop);
      execution.workspace().dropTemporariesOf(step.output());
    }
  }

  private Traffic run(Step step, Execution on) {
    Workspace workspace = on.workspace();
    JavaSparkContext spark = on.spark();
    Supply supply = on.run().supply();
    if (step.rows() == 0 && step.stages() > 0) {
      return Traffic.NONE;
    } else if (step instanceof Compute stage) {
      ComputeWork work =
          new ComputeWork(
              workspace,
              stage.programs().of(supply),
              stage.demand(supply).batchRows(),
              stage.wiring(),
              new StageOutput(workspace, spark, stage.output()));
      return on.run().runStage(stage.stage(), stage.output().blockRows(), work);
    } else if (step instanceof Move move) {
      return MoveWork.of(move, on).run(on);
    } else if (step instanceof SortPass pass) {
      return SortPassWork.of(pass, on).run(on);
    } else if (step instanceof Layout layout) {
      layouts.write(layout, workspace);
    } else if (step instanceof Gather gather) {
      GatherWork.of(gather, supply, workspace).run(spark, on.memory());
    } else if (step instanceof Combine combine) {
      new CombineWork(combine, workspace).run(spark);
    } else if (step instanceof Pivot pivot) {
      new PivotWork(pivot, workspace).run(spark);
    } else if (step instanceof Unpivot unpivot) {
      new UnpivotWork(unpivot, workspace).run(spark);
    } else if (step instanceof RunningSum sum) {
      new RunningSumWork(sum, workspace).run(spark);
    } else if (step instanceof Splice splice) {
      new SpliceWork(splice, workspace).run(spark);
    } else if (step instanceof HashKeys hash) {
      new HashKeysWork(hash, workspace).run(spark, on.run().sharedSeed());
    } else {
      new PublishWork((Publish) step, workspace, on.result()).run(spark, on.run().sharedSeed());
    }
    return Traffic.NONE;
  }
}
