package io.twofold.spark.plan;

import io.twofold.protocols.Profile;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.format.ResultColumn;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.storage.JsonFormat;
import io.twofold.spark.triples.StatementDemand;
import java.util.List;

/**
 * A statement, lowered to steps. All of it follows from public facts, so both parties make the
 * same.
 *
 * @param result the table that the last step publishes
 * @param ordered whether the result's rows carry their rank
 * @param notices what the analyst is told beside the result
 */
public record SecurePlan(
    List<Step> steps,
    List<TableManifest> tables,
    Profile profile,
    Table result,
    List<ResultColumn> columns,
    boolean ordered,
    List<String> notices) {

  public StatementDemand demand(Supply supply) {
    return new StatementDemand(
        steps.stream()
            .filter(Compute.class::isInstance)
            .map(step -> ((Compute) step).demand(supply))
            .toList());
  }

  /** Covers the computation and the form of its result. */
  public String digest() {
    return JsonFormat.digest(List.of(steps.stream().map(Step::fingerprint).toList(), columns));
  }

  /** Covers the values that plain Spark computed from the public columns. */
  public String publicDataDigest() {
    return JsonFormat.digest(
        steps.stream().filter(Layout.class::isInstance).map(s -> ((Layout) s).checksum()).toList());
  }

  /** On the longest path: the steps follow each other, and the blocks of one step do not. */
  public long rounds(Supply supply) {
    return steps.stream().mapToLong(step -> step.rounds(supply)).sum();
  }

  public long bytes() {
    return steps.stream().mapToLong(Step::bytes).sum();
  }
}
