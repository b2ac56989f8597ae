package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.Profile;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.ring.RunSums;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier.Index;
import io.twofold.spark.plan.Combine;
import io.twofold.spark.plan.Compute;
import io.twofold.spark.plan.Feed;
import io.twofold.spark.plan.Flow;
import io.twofold.spark.plan.Layout;
import io.twofold.spark.plan.Programs;
import io.twofold.spark.plan.Reduction;
import io.twofold.spark.plan.Step;
import io.twofold.spark.plan.Table;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Collects the steps of one statement, and knows which of its columns are secret. */
public final class Planner {
  private final PublicRows publicRows;
  private final Profile profile;
  private final List<Step> steps = new ArrayList<>();
  private final Map<ExprId, Secret> secrets = new HashMap<>();
  private final Map<List<Expression>, List<@Nullable Object>> constants = new HashMap<>();
  private final Map<List<Object>, Layout> layouts = new HashMap<>();
  private int tables;
  private int stages;

  /** What a stage's circuit said of itself when it was built, and where its outputs lie. */
  public record Staged<T>(T built, Table table, Map<String, Integer> fields) {}

  /** What a summing stage's circuit gives: its totals for each of its secret cells, and more. */
  public record Summed<T>(List<Total> totals, int cells, T more) {}

  /** The public groups of a summing stage: each row's, unless there is just one. */
  public record Groups(@Nullable Attribute ofRow, long count, int blockRows) {}

  private record Built<T>(T value, Circuit circuit) {}

  public Planner(SparkSession spark, Profile profile) {
    this.publicRows = new PublicRows(spark);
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

  /** A new table, in the order of an index. */
  public Table table(Index index) {
    return new Table("step" + tables++, index.rows(), index.blockRows(), null);
  }

  /** A new secret column. Secrecy is tracked by column: whatever reads one is secret. */
  public Attribute secret(String name, DataType type, Secret secret) {
    Attribute column = Trees.attribute(name, type);
    secrets.put(column.exprId(), secret);
    return column;
  }

  public boolean isSecret(Expression expression) {
    return Trees.reads(expression, column -> secrets.containsKey(column.exprId()));
  }

  public boolean isBinary(Expression expression) {
    return Trees.reads(
        expression,
        column -> isSecret(column) && secretOf(column).origin() != Secret.Origin.DECIMAL);
  }

  /** Whether a count or a rank is above a bound. It is sealed under either profile. */
  public Expression exceeds(Expression count, long bound) {
    Expression test = new GreaterThan(count, Trees.literal(bound));
    Secret sealed =
        Secret.of(scope -> scope.context().sealed(() -> scope.expressions().value(test)));
    return isSecret(count) ? secret(Trees.sql(test), DataTypes.BooleanType, sealed) : test;
  }

  Secret secretOf(Attribute column) {
    return Objects.requireNonNull(secrets.get(column.exprId()));
  }

  /** What plain Spark gives for expressions that read no column. */
  public List<@Nullable Object> evaluate(List<Expression> expressions) {
    return constants.computeIfAbsent(
        expressions,
        unused -> {
          List<Expression> checked = expressions.stream().map(PublicExpressions::checked).toList();
          InternalRow row =
              publicRows.collect(Trees.select(checked, Carrier.range(1, 1).plan())).get(0);
          List<@Nullable Object> values = new ArrayList<>();
          for (int i = 0; i < checked.size(); i++) {
            values.add(row.isNullAt(i) ? null : row.get(i, checked.get(i).dataType()));
          }
          return values;
        });
  }

  /** Adds a stage that writes its outputs for each row of a numbered carrier. */
  public <T> Staged<T> perRow(
      Carrier carrier, String name, String details, Function<Scope, T> body) {
    Inputs inputs = new Inputs(this, carrier);
    Function<Supply, Built<T>> builder = builder(carrier, inputs, body);
    Built<T> built = builder.apply(Supply.SHAPED);
    Program shaped = built.circuit.compile();
    Programs programs = new Programs(shaped, () -> builder.apply(Supply.GENERAL).circuit.compile());
    List<Feed> feeds = inputs.arrange(programs, null);
    Table output = table(carrier.numbering());
    addStage(name, details, programs, new Compute.Wiring(feeds, null, output));
    return new Staged<>(built.value, output, shaped.outputs());
  }

  /** Adds a stage that sums its outputs over each cell of each group. */
  public <T> Staged<Summed<T>> summed(
      Carrier carrier,
      Groups groups,
      String name,
      String details,
      Function<Scope, Summed<T>> body) {
    Inputs inputs = new Inputs(this, carrier);
    Function<Supply, Built<Summed<T>>> builder = builder(carrier, inputs, body);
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
    Table totals = new Table("step" + tables++, groups.count * cells, groups.blockRows, null);
    if (fields.isEmpty()) {
      return new Staged<>(built.value, totals, fields);
    }
    Program whole = built.circuit.compile();
    Runs runs = new Runs(built.value.totals, cells);
    Reduction reduction =
        new Reduction(groups.ofRow == null ? Reduction.ALL : Reduction.BY_INPUT, cells, outputs);
    Table partials = table(carrier.numbering());
    Supplier<Circuit> general = () -> builder.apply(Supply.GENERAL).circuit;
    boolean inRuns = groups.ofRow == null && runs.pay(built.circuit, whole, partials.rows());
    Programs programs =
        inRuns
            ? new Programs(runs.first(built.circuit), () -> runs.first(general.get()))
            : new Programs(whole, () -> general.get().compile());
    List<Feed> feeds = inputs.arrange(programs, groups.ofRow);
    addStage(
        name,
        details,
        programs,
        new Compute.Wiring(feeds, inRuns ? runs.reduction() : reduction, partials));
    if (inRuns) {
      partials = addUp(runs, partials, reduction);
    }
    add(new Combine(partials, totals.rows(), fields, totals));
    return new Staged<>(built.value, totals, fields);
  }

  /** Adds the steps from the partial sums of runs to those of the whole table. */
  private Table addUp(Runs runs, Table ofRuns, Reduction reduction) {
    long rows = (ofRuns.rows() + Runs.SPAN - 1) / Runs.SPAN;
    Table sums = new Table("step" + tables++, rows, BlockTable.BLOCK_ROWS, null);
    Table partials = new Table("step" + tables++, rows, BlockTable.BLOCK_ROWS, null);
    add(new Combine(ofRuns, RunSums.count(ofRuns.blockRows(), Runs.SPAN), runs.fields(), sums));
    Function<Supply, Program> compiler = supply -> runs.second(new Circuit(supply, profile));
    addStage(
        "SecureSum",
        "of runs of " + Runs.SPAN + " rows",
        new Programs(compiler.apply(Supply.SHAPED), () -> compiler.apply(Supply.GENERAL)),
        new Compute.Wiring(List.of(runs.feed(sums)), reduction, partials));
    return partials;
  }

  private <T> Function<Supply, Built<T>> builder(
      Carrier carrier, Inputs inputs, Function<Scope, T> body) {
    return supply ->
        Context.precisely(
            supply,
            profile,
            carrier.numbering().rows(),
            context ->
                new Built<>(body.apply(new Scope(this, inputs, context)), context.circuit()));
  }

  private void addStage(String name, String details, Programs programs, Compute.Wiring wiring) {
    add(new Compute(stages++, name, details, programs, wiring));
  }

  /** Adds the step that writes public values in the order of a numbered carrier, once. */
  Layout layOut(Carrier carrier, List<Inputs.Operand> columns) {
    Index index = carrier.numbering();
    return layouts.computeIfAbsent(
        List.of(index, columns),
        unused -> {
          List<Expression> expressions = new ArrayList<>(List.of(index.column()));
          columns.forEach(column -> expressions.add(column.expression()));
          LayoutEncoder encoder =
              new LayoutEncoder(
                  columns.stream().map(Inputs.Operand::name).toList(),
                  columns.stream().map(Inputs.Operand::field).toList(),
                  index.blockRows());
          Flow pieces = publicRows.pieces(carrier, expressions, encoder);
          long checksum = pieces.keepAndChecksum(index.blockRows());
          Layout layout = new Layout(table(index), encoder.bitsByField(), pieces, checksum);
          add(layout);
          return layout;
        });
  }
}
