package io.twofold.cli.launch;

import io.twofold.spark.run.Progress;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Says every few seconds how far a long stage of this process's own Spark has come. */
public final class JobProgress extends SparkListener {
  private static final long EVERY_MILLIS = 5000;

  private final LongSupplier clockMillis;
  private Consumer<String> out;
  private int tasks;
  private int done;
  private long startedAt;
  private long reportedAt;

  public JobProgress(Consumer<String> out, LongSupplier clockMillis) {
    this.out = out;
    this.clockMillis = clockMillis;
  }

  /** Sends the words for the stages that follow elsewhere. */
  public synchronized void begin(Consumer<String> newOut) {
    out = newOut;
    reportedAt = clockMillis.getAsLong();
  }

  @Override
  public void onStageSubmitted(SparkListenerStageSubmitted stage) {
    stageStarted(stage.stageInfo().numTasks());
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    taskEnded();
  }

  synchronized void stageStarted(int stageTasks) {
    tasks = stageTasks;
    done = 0;
    startedAt = clockMillis.getAsLong();
  }

  synchronized void taskEnded() {
    long now = clockMillis.getAsLong();
    done++;
    if (done < tasks && now - Math.max(reportedAt, startedAt) >= EVERY_MILLIS) {
      reportedAt = now;
      long left = (now - startedAt) * (tasks - done) / done / 1000 + 1;
      out.accept(
          "%s of %s tasks, about %s left in this pass".formatted(done, tasks, Progress.show(left)));
    }
  }
}
