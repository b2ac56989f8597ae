package io.twofold.spark.run;

import io.twofold.protocols.Failure;
import io.twofold.spark.channel.Waiting;
import io.twofold.spark.shim.Scala;
import io.twofold.spark.storage.Serialized;
import io.twofold.spark.storage.SerializedBroadcast;
import io.twofold.spark.storage.SharedFolders;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.FutureAction;
import org.apache.spark.JobExecutionStatus;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkJobInfo;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.concurrent.ExecutionContext;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;

/** This party's Spark cluster, as a place to run the lanes of a wave. */
final class Cluster {
  private static final long TICK_MILLIS = 50;
  private static final Duration WINDING_DOWN = Duration.ofSeconds(5);

  private final SparkContext spark;
  private final JavaSparkContext java;

  Cluster(SparkContext spark) {
    this.spark = spark;
    this.java = JavaSparkContext.fromSparkContext(spark);
  }

  /** How many tasks can run at once right now; executors come and go. */
  int slots() {
    return Math.max(
        1, spark.maxNumConcurrentTasks(spark.resourceProfileManager().defaultResourceProfile()));
  }

  /** Refuses a folder of which the executors have a copy of their own, or none. */
  void requireShared(Storage storage, List<Path> folders, Duration limit) {
    SharedFolders.require(java, storage, folders, limit);
  }

  String sparkVersion() {
    return spark.version();
  }

  boolean isStopped() {
    return spark.isStopped();
  }

  SerializedBroadcast<StageJob> share(StageJob job) {
    return SerializedBroadcast.of(java, job);
  }

  /**
   * Runs the lanes as one job, and breaks it off as soon as one stalls or the caller says so.
   *
   * @param limit how long the job may go without any task running
   */
  LaneTask.Outcome run(
      SerializedBroadcast<StageJob> job,
      List<LaneTask> tasks,
      BooleanSupplier cancelled,
      Duration limit) {
    RunningTasks running = new RunningTasks();
    spark.addSparkListener(running);
    try {
      return run(job, tasks, cancelled, limit, running);
    } finally {
      spark.removeSparkListener(running);
    }
  }

  private LaneTask.Outcome run(
      SerializedBroadcast<StageJob> job,
      List<LaneTask> tasks,
      BooleanSupplier cancelled,
      Duration limit,
      RunningTasks running) {
    AtomicReference<LaneTask.Outcome> outcome = new AtomicReference<>(LaneTask.Outcome.NONE);
    CountDownLatch over = new CountDownLatch(1);
    FutureAction<BoxedUnit> action =
        spark.submitJob(
            Serialized.parallelize(java, tasks).rdd(),
            new RunLane(job),
            Scala.seq(IntStream.range(0, tasks.size()).<Object>mapToObj(i -> i).toList()),
            (index, result) -> {
              if (outcome
                  .accumulateAndGet(Serialized.read(result), LaneTask.Outcome::plus)
                  .stalled()) {
                over.countDown();
              }
              return BoxedUnit.UNIT;
            },
            () -> BoxedUnit.UNIT);
    action.onComplete(
        result -> {
          over.countDown();
          return BoxedUnit.UNIT;
        },
        ExecutionContext.fromExecutor(Runnable::run));
    try {
      long lastBusy = System.nanoTime();
      while (!over.await(TICK_MILLIS, TimeUnit.MILLISECONDS) && !cancelled.getAsBoolean()) {
        if (System.nanoTime() - lastBusy > limit.toNanos()) {
          throw new Failure(
              "This party's Spark cluster ran no task for " + limit.toSeconds() + " seconds.",
              "See that it has free executors, then give the same command again.");
        }
        if (System.nanoTime() - lastBusy > limit.toNanos() / 4 && isBusy(action, running)) {
          lastBusy = System.nanoTime();
        }
      }
      if (!action.isCompleted()) {
        action.cancel();
        awaitIdle(action, running);
      } else if (action.value().get().isFailure()) {
        awaitIdle(action, running);
        throw ExceptionUtils.<RuntimeException>rethrow(action.value().get().failed().get());
      }
      return Objects.requireNonNull(outcome.get());
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    } finally {
      if (!action.isCompleted()) {
        action.cancel();
      }
    }
  }

  /** A killed task may still finish a block, and the next meeting should know of it. */
  private void awaitIdle(FutureAction<BoxedUnit> action, RunningTasks running) {
    long deadline = System.nanoTime() + WINDING_DOWN.toNanos();
    while (!isStopped() && deadline - System.nanoTime() > 0) {
      SparkJobInfo job = info(action);
      if (job != null && job.status() != JobExecutionStatus.RUNNING && !isBusy(action, running)) {
        return;
      }
      Waiting.sleep(Duration.ofMillis(TICK_MILLIS));
    }
  }

  private @Nullable SparkJobInfo info(FutureAction<BoxedUnit> action) {
    return java.statusTracker().getJobInfo((Integer) action.jobIds().head());
  }

  private boolean isBusy(FutureAction<BoxedUnit> action, RunningTasks running) {
    SparkJobInfo job = info(action);
    return job == null || Arrays.stream(job.stageIds()).anyMatch(running::anyOf);
  }

  private static final class RunLane extends AbstractFunction1<Iterator<LaneTask>, byte[]>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final SerializedBroadcast<StageJob> job;

    RunLane(SerializedBroadcast<StageJob> job) {
      this.job = job;
    }

    @Override
    public byte[] apply(Iterator<LaneTask> tasks) {
      StageJob stage = job.value();
      return Serialized.of(
          tasks.next().run(stage, stage.keyFiles()::read, TaskContext.get()::isInterrupted));
    }
  }
}
