package io.twofold.spark.physical;

import io.twofold.protocols.material.Supply;
import java.util.List;
import java.util.Locale;

/**
 * Consecutive steps that EXPLAIN and the Spark UI show as one, such as the passes of a sort.
 *
 * @param from the place of the first among the plan's steps
 */
public record Section(String name, String details, int from, List<Step> steps) {
  public static Section of(Step step, int place) {
    return new Section(step.name(), step.details(), place, List.of(step));
  }

  /** Those of its longest table. */
  public long rows() {
    return steps.stream().mapToLong(Step::rows).max().orElse(0);
  }

  public long rounds(Supply supply) {
    return steps.stream().mapToLong(step -> step.rounds(supply)).sum();
  }

  public String summary() {
    long bytes = steps.stream().mapToLong(Step::bytes).sum();
    return String.format(
        Locale.ROOT,
        "[%s] rows=%d rounds=%d bytes=%d",
        details,
        rows(),
        rounds(Supply.SHAPED),
        bytes);
  }
}
