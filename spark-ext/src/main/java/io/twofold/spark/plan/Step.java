package io.twofold.spark.plan;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.run.Traffic;
import java.util.Locale;

/** One operator of a secure plan. Running it again writes the same blocks. */
public interface Step {
  /** As EXPLAIN and the Spark UI show it. */
  String name();

  /** Public facts for EXPLAIN. */
  String details();

  long rows();

  default int rounds(Supply supply) {
    return 0;
  }

  /** The payload in both directions, with material dealt for the query. */
  default long bytes() {
    return 0;
  }

  default String summary() {
    return String.format(
        Locale.ROOT,
        "[%s] rows=%d rounds=%d bytes=%d",
        details(),
        rows(),
        rounds(Supply.SHAPED),
        bytes());
  }

  /** Everything that decides what the step computes, alike at both parties. */
  String fingerprint();

  Traffic run(Execution execution);
}
