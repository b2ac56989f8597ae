package io.twofold.spark.runtime;

import io.twofold.spark.physical.Step;
import io.twofold.spark.run.Progress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Words for how far a whole statement has come, at most every few seconds. */
final class StatementProgress {
  private static final Duration EVERY = Duration.ofSeconds(5);

  /** A step with few rows takes about as long as this much traffic, and so does each row's I/O. */
  private static final long BYTES_PER_STEP = 1 << 20;

  private static final long BYTES_PER_ROW = 8;

  /** The work that is done before each step, and last that of all. */
  private final long[] before;

  private final int first;
  private Duration reportedAt = Duration.ZERO;

  /** Takes the place of the first step that this process runs. */
  StatementProgress(List<Step> steps, int first) {
    this.first = first;
    before = new long[steps.size() + 1];
    for (int i = 0; i < steps.size(); i++) {
      before[i + 1] =
          before[i] + BYTES_PER_STEP + steps.get(i).bytes() + BYTES_PER_ROW * steps.get(i).rows();
    }
  }

  Optional<String> after(int place, Duration elapsed) {
    long all = before[before.length - 1];
    long done = before[place + 1];
    if (place < first || done == all || elapsed.minus(reportedAt).compareTo(EVERY) < 0) {
      return Optional.empty();
    }
    reportedAt = elapsed;
    long left = (long) (elapsed.toSeconds() * (double) (all - done) / (done - before[first])) + 1;
    return Optional.of(
        "%s%% (step %s of %s), about %s left"
            .formatted(100 * done / all, place + 1, before.length - 1, Progress.show(left)));
  }
}
