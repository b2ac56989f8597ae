package io.twofold.spark.runtime;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.physical.Combine;
import io.twofold.spark.physical.Compute;
import io.twofold.spark.physical.Gather;
import io.twofold.spark.physical.Layout;
import io.twofold.spark.physical.Pivot;
import io.twofold.spark.physical.Publish;
import io.twofold.spark.physical.RunningCount;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.physical.Step;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.Traffic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

  public PlanRunner(SecurePlan plan, PublicLayouts layouts, Execution execution) {
    this.plan = plan;
    this.layouts = layouts;
    this.execution = execution;
    for (int place = 0; place < plan.steps().size(); place++) {
      for (Table input : plan.steps().get(place).inputs()) {
        lastReaders.put(input, place);
      }
    }
    resumeAt = execution.workspace().stepsDone();
  }

  /** Runs the step at this place. All before it must have run. */
  public Traffic run(int place) {
    Step step = plan.steps().get(place);
    Traffic traffic = place < resumeAt ? skip(step) : run(step);
    List<Table> spent =
        step.inputs().stream()
            .filter(table -> table.stored() == null && table.blocks() > 1)
            .filter(table -> Objects.equals(lastReaders.get(table), place))
            .toList();
    if (!spent.isEmpty() && !(step instanceof Publish)) {
      if (place >= resumeAt) {
        execution.workspace().noteStepsDone(place + 1);
      }
      spent.forEach(execution.workspace()::drop);
    }
    return traffic;
  }

  private Traffic skip(Step step) {
    if (step instanceof Compute stage) {
      execution.run().skipStage(stage.stage());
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
              workspace.damagedBlocks(spark, stage.output()));
      return execution.run().runStage(stage.stage(), stage.output().blockRows(), work);
    }
    if (step instanceof Layout layout) {
      layouts.write(layout, workspace);
    } else if (step instanceof Gather gather) {
      GatherWork.of(gather, supply, workspace).run(spark);
    } else if (step instanceof Combine combine) {
      new CombineWork(combine, workspace).run(spark);
    } else if (step instanceof Pivot pivot) {
      new PivotWork(pivot, workspace).run(spark);
    } else if (step instanceof RunningCount count) {
      new RunningCountWork(count, workspace).run(spark);
    } else {
      new PublishWork((Publish) step, workspace, execution.result())
          .run(spark, execution.run().sharedSeed());
    }
    return Traffic.NONE;
  }
}
