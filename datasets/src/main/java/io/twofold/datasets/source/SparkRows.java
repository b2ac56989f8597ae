package io.twofold.datasets.source;

import io.twofold.protocols.Failure;
import io.twofold.protocols.OwnError;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Serialized;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.JavaSparkStatusTracker;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Rows that Spark reads, a part to each task.
 *
 * @param release frees what keeps the partitions
 */
public record SparkRows<T>(JavaRDD<T> partitions, Opener<T> opener, Runnable release)
    implements Rows {

  /** Reads a partition as rows. */
  @FunctionalInterface
  public interface Opener<T> extends Serializable {
    Cursor open(int part, Iterator<T> partition) throws IOException;
  }

  /** A refusal travels as a value: Spark must not retry it, and the first in the input counts. */
  private record Outcome<R extends Serializable>(@Nullable R result, @Nullable Refusal refusal)
      implements Serializable {}

  public static Rows of(SparkSession spark, List<Split> splits) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    return new SparkRows<>(
        Serialized.parallelize(context, splits), (part, one) -> one.next().open(), () -> {});
  }

  @Override
  public Rows through(RowStep step) {
    Opener<T> before = opener;
    return new SparkRows<>(
        partitions, (part, partition) -> before.open(part, partition).through(step), release);
  }

  @Override
  public <R extends Serializable> List<R> scan(Pass<R> pass) {
    JavaRDD<Outcome<R>> outcomes =
        map(
            (part, rows) -> {
              try {
                return List.of(new Outcome<>(pass.over(part, rows), null)).iterator();
              } catch (Refusal refusal) {
                return List.of(new Outcome<R>(null, refusal)).iterator();
              }
            });
    List<R> results = new ArrayList<>();
    for (Outcome<R> outcome : run(() -> Serialized.collect(outcomes))) {
      if (outcome.refusal() != null) {
        throw outcome.refusal();
      }
      results.add(outcome.result());
    }
    return results;
  }

  /** The shuffle passes on only the output of tasks that read their part to its end. */
  @Override
  public <P extends Piece> void regroup(Pass<Iterator<P>> cut, int blocks, BlockSink<P> sink) {
    JavaRDD<Integer> written =
        map(cut)
            .mapToPair(piece -> new Tuple2<>(piece.block(), Serialized.of(piece)))
            .groupByKey(Math.max(1, blocks))
            .map(
                block -> {
                  List<P> pieces = new ArrayList<>();
                  block._2().forEach(bytes -> pieces.add(Serialized.read(bytes)));
                  sink.accept(block._1(), pieces);
                  return block._1();
                });
    run(written::count);
  }

  @Override
  public void close() {
    release.run();
  }

  private <R> JavaRDD<R> map(Pass<Iterator<R>> pass) {
    Opener<T> open = opener;
    return partitions.mapPartitionsWithIndex(
        (part, partition) -> {
          Cursor rows = open.open(part, partition);
          TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close(rows));
          return pass.over(part, rows);
        },
        false);
  }

  private static void close(Cursor rows) {
    try {
      rows.close();
    } catch (IOException e) {
      throw LocalRows.unreadable(e);
    }
  }

  /** Runs a job, and throws a task's own error in place of Spark's wrapping of it. */
  private <R> R run(Supplier<R> job) {
    SparkContext context = partitions.context();
    String tag = "twofold-share-" + UUID.randomUUID();
    context.addJobTag(tag);
    try {
      return job.get();
    } catch (Exception e) {
      stopTasks(context, tag);
      OwnError.rethrowIfIn(e);
      throw new Failure(
          "Spark could not read the input: " + ExceptionUtils.getRootCause(e).getClass() + ".",
          "Check that the input is whole and readable; --verbose shows Spark's own report.",
          e);
    } finally {
      context.removeJobTag(tag);
    }
  }

  /** A task that outlived its job could write a block after its folder has been cleared. */
  private static void stopTasks(SparkContext context, String tag) {
    if (context.isStopped()) {
      return;
    }
    context.cancelJobsWithTag(tag);
    JavaSparkStatusTracker tracker = JavaSparkContext.fromSparkContext(context).statusTracker();
    for (int look = 0; look < 100; look++) {
      LockSupport.parkNanos(100_000_000);
      if (Arrays.stream(context.statusTracker().getJobIdsForTag(tag))
          .mapToObj(tracker::getJobInfo)
          .filter(Objects::nonNull)
          .flatMap(job -> Arrays.stream(job.stageIds()).mapToObj(tracker::getStageInfo))
          .allMatch(stage -> stage == null || stage.numActiveTasks() == 0)) {
        return;
      }
    }
  }
}
