package io.twofold.spark.storage;

import io.twofold.protocols.Failure;
import io.twofold.protocols.OwnError;
import io.twofold.protocols.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.VoidFunction;

/**
 * Checks that a path names the same folder at the driver and at the executors, and not a copy on
 * each machine. The driver leaves a file there, and a task in each slot answers with another. Every
 * name is new, so no mount can have cached its absence.
 */
public final class SharedFolders {
  /** What to do about a folder that is not shared. */
  public static final String FIX =
      "Put the folder on HDFS, an object store or a mount that the driver and every executor share. A copy"
          + " on each machine will not do for a folder that is written.";

  private static final String QUESTION = "driver";

  private SharedFolders() {}

  /** As below, for a job that waits for its executors as long as Spark does. */
  public static void require(JavaSparkContext spark, Storage storage, List<Path> folders) {
    require(spark, storage, folders, Duration.ofMillis(Long.MAX_VALUE));
  }

  /** Refuses the first of the folders that is not shared. */
  public static void require(
      JavaSparkContext spark, Storage storage, List<Path> folders, Duration limit) {
    List<Path> probes =
        folders.stream()
            .filter(folder -> !spark.isLocal() || !"file".equals(folder.toUri().getScheme()))
            .map(folder -> new Path(folder, ".probe-" + UUID.randomUUID()))
            .toList();
    if (probes.isEmpty()) {
      return;
    }
    List<Integer> tasks = IntStream.range(0, spark.defaultParallelism()).boxed().toList();
    try {
      probes.forEach(probe -> storage.write(new Path(probe, QUESTION), out -> {}));
      Answer answer = new Answer(storage, probes);
      await(Serialized.parallelize(spark, tasks).foreachAsync(answer), limit);
      for (Path probe : probes) {
        if (!tasks.stream().allMatch(task -> storage.exists(answerFile(probe, task)))) {
          throw new Refusal(
              "The driver and the executors do not see the same files in "
                  + Storage.show(probe.getParent())
                  + ".",
              FIX);
        }
      }
    } finally {
      probes.forEach(storage::delete);
    }
  }

  /** Fails unless the driver sees every block that tasks have written, on whichever executor. */
  public static void requireBlocks(Storage storage, BlockTable table) {
    Set<String> names = Set.copyOf(storage.list(table.folder()));
    for (int block = 0; block < table.blocks(); block++) {
      if (!names.contains(table.file(block).getName())) {
        throw new Failure(
            "A task wrote " + Storage.show(table.file(block)) + ", and the driver does not see it.",
            FIX);
      }
    }
  }

  private static void await(Future<Void> job, Duration limit) {
    try {
      job.get(Math.min(limit.toMillis(), TimeUnit.DAYS.toMillis(365)), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      job.cancel(true);
      throw new Failure(
          "This party's Spark cluster ran no task for " + limit.toSeconds() + " seconds.",
          "See that it has free executors, then give the same command again.");
    } catch (ExecutionException e) {
      OwnError.rethrowIfIn(e);
      throw ExceptionUtils.<RuntimeException>rethrow(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Failure("The job was interrupted.", "Give the same command again.", e);
    }
  }

  private static Path answerFile(Path probe, int task) {
    return new Path(probe, "task-" + task);
  }

  private record Answer(Storage storage, List<Path> probes) implements VoidFunction<Integer> {
    @Override
    public void call(Integer task) {
      for (Path probe : probes) {
        if (storage.exists(new Path(probe, QUESTION))) {
          storage.write(answerFile(probe, task), out -> {});
        }
      }
    }
  }
}
