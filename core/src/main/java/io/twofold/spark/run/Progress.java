package io.twofold.spark.run;

import java.time.Duration;
import java.util.Optional;

/** Words for how far a long stage has come, at most every few seconds. */
public final class Progress {
  private static final Duration EVERY = Duration.ofSeconds(5);

  private final String what;
  private final int blocks;
  private final int doneAtStart;
  private Duration reportedAt = Duration.ZERO;

  Progress(String what, int blocks, int doneAtStart) {
    this.what = what;
    this.blocks = blocks;
    this.doneAtStart = doneAtStart;
  }

  Optional<String> report(int done, Duration elapsed) {
    if (done == doneAtStart || done == blocks || elapsed.minus(reportedAt).compareTo(EVERY) < 0) {
      return Optional.empty();
    }
    reportedAt = elapsed;
    long left = elapsed.multipliedBy(blocks - done).dividedBy(done - doneAtStart).toSeconds() + 1;
    return Optional.of(
        "%s: %s%% (%s of %s blocks), about %s left"
            .formatted(what, 100L * done / blocks, done, blocks, show(left)));
  }

  public static String show(long seconds) {
    return seconds < 120 ? seconds + " s" : (seconds + 30) / 60 + " min";
  }
}
