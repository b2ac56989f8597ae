package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import io.twofold.spark.triples.StageDemand;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One operator of a secure plan. It writes one table, and the same blocks each time that it runs.
 */
public sealed interface Step
    permits Layout,
        Gather,
        Compute,
        Combine,
        Pivot,
        Unpivot,
        Move,
        SortPass,
        RunningSum,
        Splice,
        HashKeys,
        Publish {
  /** As EXPLAIN and the Spark UI show it. */
  String name();

  /** Public facts for EXPLAIN. */
  String details();

  List<Table> inputs();

  Table output();

  /** The width of each field that it writes. */
  Map<String, Integer> fields(Supply supply);

  /** What it lets someone see that is not under a uniform mask. */
  default Set<Opening> openings() {
    return Set.of();
  }

  /** What each of its stages takes from the dealer. */
  default List<StageDemand> demands(Supply supply) {
    return List.of();
  }

  /** How many places it has in the statement's demand. */
  default int stages() {
    return demands(Supply.SHAPED).size();
  }

  default int rounds(Supply supply) {
    return 0;
  }

  /** The payload in both directions, with material dealt for the query. */
  default long bytes() {
    return 0;
  }

  /** Everything that decides what the step computes, alike at both parties. */
  default String fingerprint() {
    return toString();
  }

  default long rows() {
    return output().rows();
  }
}
