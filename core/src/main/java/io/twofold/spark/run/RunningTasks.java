package io.twofold.spark.run;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;

/** Which stages have a task running. Spark's status tracker can be a whole heartbeat behind. */
final class RunningTasks extends SparkListener {
  private final Map<Long, Integer> stageByTask = new ConcurrentHashMap<>();

  @Override
  public void onTaskStart(SparkListenerTaskStart start) {
    stageByTask.put(start.taskInfo().taskId(), start.stageId());
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd end) {
    stageByTask.remove(end.taskInfo().taskId());
  }

  boolean anyOf(int stage) {
    return stageByTask.containsValue(stage);
  }
}
