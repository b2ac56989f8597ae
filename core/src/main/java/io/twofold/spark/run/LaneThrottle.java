package io.twofold.spark.run;

import java.time.Duration;

/**
 * How many lanes a stage dares to run. Silence may mean that the clusters do not run the same lanes
 * at once, so it halves them; calm waves double them again, more warily after each silence.
 */
final class LaneThrottle {
  private static final int MAX_DOUBLINGS = 16;

  private final int mostLanes;
  private final Duration firstPatience;
  private int lanes;
  private int silences;
  private int calmWaves;

  LaneThrottle(int mostLanes, Duration firstPatience) {
    this.mostLanes = mostLanes;
    this.firstPatience = firstPatience;
    lanes = mostLanes;
  }

  int lanes() {
    return lanes;
  }

  /** How long a task waits in silence before it yields. */
  Duration patience() {
    return firstPatience.multipliedBy(1L << silences);
  }

  /** A stall that came sooner than the patience ran out was Kafka's, and not the lanes' fault. */
  void noteStall(int lanesRun, Duration silence) {
    if (silence.compareTo(patience()) >= 0) {
      lanes = Math.max(1, lanesRun / 2);
      silences = Math.min(MAX_DOUBLINGS, silences + 1);
      calmWaves = 0;
    }
  }

  void noteCalm() {
    if (++calmWaves >= 1 << silences) {
      lanes = Math.min(mostLanes, 2 * lanes);
      calmWaves = 0;
    }
  }
}
