package io.twofold.spark.physical;

import io.twofold.protocols.Profile;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.format.ResultColumn;
import io.twofold.spark.format.ResultManifest;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.storage.JsonFormat;
import io.twofold.spark.triples.StageDemand;
import io.twofold.spark.triples.StatementDemand;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * A statement as steps. All of it follows from public facts, so both parties make the same.
 *
 * @param ordered whether the result's rows carry their rank
 * @param notices what the analyst is told beside the result
 * @param advice what the analyst is told if the result lacks an estimate
 * @param outline all the steps, as they are shown
 */
public record SecurePlan(
    List<Step> steps,
    List<TableManifest> tables,
    Profile profile,
    List<ResultColumn> columns,
    boolean ordered,
    List<String> notices,
    List<String> advice,
    List<ResultManifest.ErrorBit> errors,
    List<Section> outline) {

  public Table result() {
    return steps.get(steps.size() - 1).output();
  }

  /** The table that it makes, if it gives the analyst nothing. */
  public Optional<TableManifest> stored() {
    return Optional.ofNullable(stepsOf(Publish.class).get(0).stored());
  }

  public <T extends Step> List<T> stepsOf(Class<T> kind) {
    return steps.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** Whether it sorts or moves rows, which a general stock cannot serve. */
  public boolean sorts() {
    return steps.stream().anyMatch(SecurePlan::moves);
  }

  public boolean sortsSeveralBlocks() {
    return steps.stream().anyMatch(step -> moves(step) && step.output().blocks() > 1);
  }

  private static boolean moves(Step step) {
    return step instanceof Move || step instanceof SortPass;
  }

  public StatementDemand demand(Supply supply) {
    // The dealer must know which stages share a mask, and not what the mask is for.
    Map<String, String> numbers = new HashMap<>();
    UnaryOperator<String> number =
        name -> numbers.computeIfAbsent(name, unused -> Integer.toString(numbers.size()));
    return new StatementDemand(
        steps.stream()
            .flatMap(step -> step.demands(supply).stream())
            .map(stage -> stage.renamingKept(number))
            .toList());
  }

  /** Covers the computation and the form of its result, and nothing that Spark prints. */
  public String digest() {
    return JsonFormat.digest(
        List.of(
            steps.stream().map(Step::fingerprint).toList(),
            columns.stream().map(ResultColumn::withoutGeneratedName).toList()));
  }

  /** In the order of {@link Opening}. */
  public Set<Opening> openings() {
    Set<Opening> all = EnumSet.noneOf(Opening.class);
    steps.forEach(step -> all.addAll(step.openings()));
    return all;
  }

  /** On the longest path: the steps follow each other, and the blocks of one step do not. */
  public long rounds(Supply supply) {
    return steps.stream().mapToLong(step -> step.rounds(supply)).sum();
  }

  /** Between the parties, in both directions. */
  public long bytes() {
    return steps.stream().mapToLong(Step::bytes).sum();
  }

  /** What the dealer makes for one run, for both parties together. */
  public long dealerBytes() {
    return demand(Supply.SHAPED).stages().stream().mapToLong(StageDemand::dealtBytes).sum();
  }
}
