package io.twofold.spark.operators.stage;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.ring.RunSums;
import io.twofold.protocols.shuffle.SecPlace;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.format.ResultManifest;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.PublicEngine;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.physical.Combine;
import io.twofold.spark.physical.Compute;
import io.twofold.spark.physical.Feed;
import io.twofold.spark.physical.Layout;
import io.twofold.spark.physical.Programs;
import io.twofold.spark.physical.PublicField;
import io.twofold.spark.physical.Reduction;
import io.twofold.spark.physical.Repetition;
import io.twofold.spark.physical.Section;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Step;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects the steps of one statement, and knows which of its columns are secret. */
public final class StageBuilder {
  private final PublicRows publicRows;
  private final Profile profile;
  private final Supply supply;
  private final List<Step> steps = new ArrayList<>();
  private final NavigableMap<Integer, Section> sections = new TreeMap<>();
  private final List<Failing> failings = new ArrayList<>();
  private final Map<Column, SecretColumn> secrets = new HashMap<>();
  private final Map<List<Object>, Layout> layouts = new HashMap<>();
  private final Set<String> advice = new LinkedHashSet<>();
  private final int fitPasses;
  private long compactedAway;
  private int tables;
  private int stages;

  /** What a stage's circuit said of itself when it was built, and where its outputs lie. */
  public record Staged<T>(T built, Table table, Map<String, Integer> fields) {}

  /** What a summing stage's circuit gives: its totals for each of its secret cells, and more. */
  public record Summed<T>(List<Total> totals, int cells, T more) {}

  /**
   * The public groups of a summing stage.
   *
   * @param ofRow each row's group, or null where the circuit sums all rows itself
   */
  public record Groups(@Nullable Expr ofRow, long count, int blockRows) {}

  /** A table of one row whose bit says that the statement has no result, and why. */
  public record Failing(SharedField bit, ResultManifest.ErrorBit error) {}

  private record Built<T>(T value, Circuit circuit) {}

  public StageBuilder(
      PublicEngine engine, Padding padding, Profile profile, Supply supply, int fitPasses) {
    this.fitPasses = fitPasses;
    this.supply = supply;
    this.publicRows = new PublicRows(engine, padding);
    this.profile = profile;
  }

  public PublicRows publicRows() {
    return publicRows;
  }

  public List<Step> steps() {
    return List.copyOf(steps);
  }

  public void add(Step step) {
    steps.add(step);
  }

  /** A general stock has no permutations. */
  public boolean mayPermute() {
    return supply == Supply.SHAPED;
  }

  /** Adds a step that sorts or moves rows. It is made from the place of its first stage. */
  public <T extends Step> T addSorting(IntFunction<T> make) {
    T step = make.apply(stages);
    if (!mayPermute()) {
      throw new Refusal(
          "The statement sorts, and a general stock has no permutations.",
          "Deal for the statement's demand.");
    }
    if (SharedField.bitsFor(step.rows()) > SecPlace.MOST_PLACE_BITS) {
      throw new Refusal(
          "The statement would sort more than 2^31 rows.", "Split it by a public column.");
    }
    add(step);
    stages += step.stages();
    return step;
  }

  /**
   * Adds the steps of a loop. They are planned once, and each later pass runs the same programs.
   *
   * @param pass adds the steps from one state to the next, which is a table of the same fields
   */
  public Table repeat(int passes, Table start, UnaryOperator<Table> pass) {
    int from = steps.size();
    int firstStage = stages;
    Table state = pass.apply(start);
    Table firstResult = state;
    // Public values are the same in every pass.
    List<Step> body =
        steps.subList(from, steps.size()).stream()
            .filter(step -> !(step instanceof Layout))
            .toList();
    for (int done = 1; done < passes; done++) {
      Map<Table, Table> renamed = new HashMap<>(Map.of(start, state));
      body.forEach(
          step -> renamed.put(step.output(), table(step.rows(), step.output().blockRows())));
      Repetition again = new Repetition(renamed, stages - firstStage);
      for (Step step : body) {
        add(again.of(step));
        stages += step.stages();
      }
      state = again.of(firstResult);
    }
    return state;
  }

  /** The steps that some work adds are shown as one. */
  public <T> T section(String name, String details, Supplier<T> work) {
    int from = steps.size();
    T result = work.get();
    sections.tailMap(from, true).clear();
    if (steps.size() > from) {
      sections.put(
          from, new Section(name, details, from, List.copyOf(steps.subList(from, steps.size()))));
    }
    return result;
  }

  public List<Section> outline() {
    List<Section> outline = new ArrayList<>();
    int place = 0;
    while (place < steps.size()) {
      Section section = sections.getOrDefault(place, Section.of(steps.get(place), place));
      outline.add(section);
      place += section.steps().size();
    }
    return outline;
  }

  public void failWhere(SharedField bit, String cause, String fix) {
    failings.add(new Failing(bit, new ResultManifest.ErrorBit(cause, fix)));
  }

  /** Words for the analyst, in case the result lacks an estimate. */
  public void advise(String words) {
    advice.add(words);
  }

  public List<String> advice() {
    return List.copyOf(advice);
  }

  /** Notes that a relation was shortened by so many rows. */
  public void noteCompacted(long rows) {
    compactedAway += rows;
  }

  /** The rows that all such steps so far have taken away. */
  public long compactedAway() {
    return compactedAway;
  }

  /** How many times a fit goes through its rows. */
  public int fitPasses() {
    return fitPasses;
  }

  public List<Failing> failings() {
    return List.copyOf(failings);
  }

  /** A new table, in the order of a numbering. */
  public Table table(Numbering numbering) {
    return table(numbering.slots(), numbering.blockRows());
  }

  public Table table(long rows, int blockRows) {
    return new Table("step" + tables++, rows, blockRows, null);
  }

  /** A new secret column. Secrecy is tracked by column: whatever reads one is secret. */
  public Column secret(String name, SqlType type, SecretColumn secret) {
    Column column = Column.create(name, type);
    secrets.put(column, secret);
    return column;
  }

  /** A secret condition that is the lowest bit of a field, in the order of a numbering. */
  public Column secretBit(String name, SharedField field, Numbering numbering) {
    ShareTableRef source = new ShareTableRef(field.requireTable(), numbering.column());
    return secret(
        name,
        SqlType.BOOLEAN,
        SecretColumn.of(circuit -> Truth.of(circuit.bit(source, field.name(), 0))));
  }

  /** The same for a count of at most the numbering's rows. */
  public Column secretCount(String name, SharedField field, Numbering numbering) {
    ShareTableRef source = new ShareTableRef(field.requireTable(), numbering.column());
    Interval range = Interval.of(0, numbering.slots());
    return secret(
        name,
        SqlType.BIGINT,
        SecretColumn.of(
            circuit ->
                Num.of(
                    Real.whole(
                        circuit.context(),
                        circuit.integer(source, field.name(), range, field.bits())))));
  }

  /** A secret column that holds the values of a secret column or of a public expression. */
  public SecretColumn like(Expr original, Function<CircuitBuilder, Value> read) {
    return original instanceof Column column && isSecret(column)
        ? new SecretColumn(read, secretOf(column).origin(), secretOf(column).categories())
        : SecretColumn.of(read);
  }

  public boolean isSecret(Expr expression) {
    return expression.columns().stream().anyMatch(secrets::containsKey);
  }

  /** Whether it reads a secret column of binary doubles, or one that was computed from such. */
  public boolean isBinary(Expr expression) {
    return expression.columns().stream()
        .anyMatch(c -> isSecret(c) && secretOf(c).origin() != SecretColumn.Origin.DECIMAL);
  }

  SecretColumn secretOf(Column column) {
    return requireNonNull(secrets.get(column));
  }

  /** What a circuit on some numbered rows says of itself. No stage is added. */
  public <T> T inspect(PublicRowPlan rows, Function<CircuitBuilder, T> body) {
    return builder(new StageInputs(this, rows), body).apply(Supply.SHAPED).value;
  }

  /** Adds a stage that writes its outputs for each of some numbered rows. */
  public <T> Staged<T> perRow(
      PublicRowPlan rows, String name, String details, Function<CircuitBuilder, T> body) {
    StageInputs inputs = new StageInputs(this, rows);
    Function<Supply, Built<T>> builder = builder(inputs, body);
    Built<T> built = builder.apply(Supply.SHAPED);
    Program shaped = built.circuit.compile();
    Programs programs = new Programs(shaped, () -> builder.apply(Supply.GENERAL).circuit.compile());
    List<Feed> feeds = inputs.arrange(programs, null);
    Table output = table(rows.numbering());
    Compute.Wiring wiring = new Compute.Wiring(feeds, null, output);
    add(new Compute(stages++, name, details, programs, wiring, inputs.intervals()));
    return new Staged<>(built.value, output, shaped.outputs());
  }

  /** Adds a stage that sums its outputs over each cell of each group. */
  public <T> Staged<Summed<T>> summed(
      PublicRowPlan rows,
      Groups groups,
      String name,
      String details,
      Function<CircuitBuilder, Summed<T>> body) {
    StageInputs inputs = new StageInputs(this, rows);
    Function<Supply, Built<Summed<T>>> builder = builder(inputs, body);
    Built<Summed<T>> built = builder.apply(Supply.SHAPED);
    int cells = built.value.cells;
    Map<String, List<String>> outputs = new LinkedHashMap<>();
    Map<String, Integer> fields = new LinkedHashMap<>();
    for (Total total : built.value.totals) {
      outputs.put(
          total.field(),
          IntStream.range(0, cells).mapToObj(c -> Summation.field(total, c)).toList());
      fields.put(total.field(), total.bits());
    }
    Table totals = table(groups.count * cells, groups.blockRows);
    if (fields.isEmpty()) {
      return new Staged<>(built.value, totals, fields);
    }
    Program whole = built.circuit.compile();
    TwoLevelSum runs = new TwoLevelSum(built.value.totals, cells);
    Reduction reduction =
        new Reduction(groups.ofRow == null ? Reduction.ALL : Reduction.BY_INPUT, cells, outputs);
    Table partials = table(rows.numbering());
    Supplier<Circuit> general = () -> builder.apply(Supply.GENERAL).circuit;
    boolean inRuns =
        groups.ofRow == null && runs.isWorthwhile(built.circuit, whole, partials.rows());
    Programs programs =
        inRuns
            ? new Programs(runs.first(built.circuit), () -> runs.first(general.get()))
            : new Programs(whole, () -> general.get().compile());
    List<Feed> feeds = inputs.arrange(programs, groups.ofRow);
    Compute.Wiring wiring =
        new Compute.Wiring(feeds, inRuns ? runs.reduction() : reduction, partials);
    add(new Compute(stages++, name, details, programs, wiring, inputs.intervals()));
    if (inRuns) {
      partials = addUp(runs, partials, reduction);
    }
    add(new Combine(partials, totals.rows(), fields, totals));
    return new Staged<>(built.value, totals, fields);
  }

  /** Adds the steps from the partial sums of runs to those of the whole table. */
  private Table addUp(TwoLevelSum runs, Table ofRuns, Reduction reduction) {
    long rows = (ofRuns.rows() + TwoLevelSum.SPAN - 1) / TwoLevelSum.SPAN;
    Table sums = table(rows, BlockTable.BLOCK_ROWS);
    Table partials = table(rows, BlockTable.BLOCK_ROWS);
    add(
        new Combine(
            ofRuns, RunSums.count(ofRuns.blockRows(), TwoLevelSum.SPAN), runs.fields(), sums));
    Function<Supply, Program> compiler = source -> runs.second(new Circuit(source, profile));
    add(
        new Compute(
            stages++,
            "SecureSum",
            "of runs of " + TwoLevelSum.SPAN + " rows",
            new Programs(compiler.apply(Supply.SHAPED), () -> compiler.apply(Supply.GENERAL)),
            new Compute.Wiring(List.of(runs.feed(sums)), reduction, partials),
            Map.of()));
    return partials;
  }

  private <T> Function<Supply, Built<T>> builder(
      StageInputs inputs, Function<CircuitBuilder, T> body) {
    return source ->
        Context.precisely(
            source,
            profile,
            inputs.numbering().slots(),
            context ->
                new Built<>(
                    body.apply(new CircuitBuilder(this, inputs, context)), context.circuit()));
  }

  /** Adds the step that writes public values in the order of numbered rows, once. */
  Layout layOut(PublicRowPlan rows, List<StageInputs.Operand> columns) {
    Numbering numbering = rows.numbering();
    return layouts.computeIfAbsent(
        List.of(numbering, columns),
        unused -> {
          List<Expr> values = new ArrayList<>(List.of(numbering.column()));
          Map<String, PublicField> fields = new LinkedHashMap<>();
          for (StageInputs.Operand column : columns) {
            values.add(column.expression());
            fields.put(column.name(), column.field());
          }
          LogicalPlan source = LogicalPlan.Project.select(rows.plan(), values);
          Layout layout = new Layout(table(numbering), source, numbering.rows(), fields);
          add(layout);
          return layout;
        });
  }
}
