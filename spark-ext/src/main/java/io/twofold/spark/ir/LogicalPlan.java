package io.twofold.spark.ir;

import io.twofold.spark.format.TableColumn;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A relational operator. A plan is a tree of them, in which each column has one producer. */
public sealed interface LogicalPlan {
  List<Column> output();

  default List<LogicalPlan> inputs() {
    return List.of();
  }

  /** The same operator on other inputs. */
  default LogicalPlan withInputs(List<LogicalPlan> others) {
    return this;
  }

  /** The expressions that this operator evaluates on its inputs' rows. */
  default List<Expr> expressions() {
    return List.of();
  }

  default LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
    return this;
  }

  default LogicalPlan mapInputs(UnaryOperator<LogicalPlan> change) {
    return withInputs(inputs().stream().map(change).toList());
  }

  /** This operator and all below it, in the order in which they run. */
  default List<LogicalPlan> operators() {
    List<LogicalPlan> all = new ArrayList<>();
    inputs().forEach(input -> all.addAll(input.operators()));
    all.add(this);
    return all;
  }

  /** The columns that it reads from an enclosing query. */
  default Set<Column> outerColumns() {
    List<LogicalPlan> all = operators();
    Set<Column> read = new LinkedHashSet<>();
    all.forEach(operator -> read.addAll(Exprs.columnsOf(operator.expressions())));
    all.forEach(
        operator -> operator.inputs().forEach(input -> input.output().forEach(read::remove)));
    return read;
  }

  /** An operator with one input. */
  sealed interface Unary extends LogicalPlan {
    LogicalPlan input();

    LogicalPlan withInput(LogicalPlan other);

    @Override
    default List<Column> output() {
      return input().output();
    }

    @Override
    default List<LogicalPlan> inputs() {
      return List.of(input());
    }

    @Override
    default LogicalPlan withInputs(List<LogicalPlan> others) {
      return withInput(others.get(0));
    }
  }

  /**
   * Reads a share table.
   *
   * @param stored for each of the columns, the table's column that it reads
   * @param row one more column, which numbers the rows from 0; null where it is not wanted
   */
  record Scan(
      ShareTable table, List<Column> columns, List<TableColumn> stored, @Nullable Column row)
      implements LogicalPlan {
    @Override
    public List<Column> output() {
      return Stream.concat(columns.stream(), Stream.ofNullable(row)).toList();
    }

    /** Those of the owner's unique keys of which it reads every column. */
    public List<List<Column>> uniqueKeys() {
      List<String> names = stored.stream().map(TableColumn::name).toList();
      return table.manifest().unique().stream()
          .filter(names::containsAll)
          .map(key -> key.stream().map(name -> columns.get(names.indexOf(name))).toList())
          .toList();
    }
  }

  /** Rows that plain Spark computes. Both parties have them in the clear. */
  record PlainScan(List<Column> output, Source source) implements LogicalPlan {
    /** A plan of Spark's, which only the frontend can read. */
    public interface Source {}
  }

  /** Constant rows, in an order that matters. */
  record Values(List<Column> output, List<List<@Nullable Object>> rows) implements LogicalPlan {}

  /** The numbers from 0 up to {@code rows}. */
  record Range(Column number, long rows) implements LogicalPlan {
    @Override
    public List<Column> output() {
      return List.of(number);
    }
  }

  /** The rows on which a condition is true. */
  record Filter(LogicalPlan input, Expr condition) implements Unary {
    /** The input itself, if there is no condition. */
    public static LogicalPlan of(LogicalPlan input, List<Expr> conditions) {
      Expr all = Exprs.all(conditions);
      return Exprs.isTrue(all) ? input : new Filter(input, all);
    }

    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Filter(other, condition);
    }

    @Override
    public List<Expr> expressions() {
      return List.of(condition);
    }

    @Override
    public LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
      return new Filter(input, change.apply(condition));
    }
  }

  /** Computes columns from each row. */
  record Project(LogicalPlan input, List<Assignment> assignments) implements Unary {
    /** A new column for each of the values. */
    public static Project select(LogicalPlan input, List<? extends Expr> values) {
      return new Project(input, Assignment.zip(Column.like(values), values));
    }

    /** Just these columns of the input. */
    public static Project keep(LogicalPlan input, List<Column> columns) {
      return new Project(input, columns.stream().map(Assignment::keep).toList());
    }

    /** The same, or the input itself if it has no others. */
    public static LogicalPlan only(LogicalPlan input, List<Column> columns) {
      return input.output().equals(columns) ? input : keep(input, columns);
    }

    /** The input's columns, and more. */
    public static Project extend(LogicalPlan input, List<Assignment> more) {
      return keep(input, input.output()).with(more);
    }

    public Project with(List<Assignment> more) {
      return new Project(input, Stream.concat(assignments.stream(), more.stream()).toList());
    }

    @Override
    public List<Column> output() {
      return assignments.stream().map(Assignment::column).toList();
    }

    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Project(other, assignments);
    }

    @Override
    public List<Expr> expressions() {
      return assignments.stream().map(Assignment::value).toList();
    }

    @Override
    public LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
      return new Project(input, assignments.stream().map(each -> each.map(change)).toList());
    }
  }

  /**
   * Pairs the rows of two inputs on which a condition is true. Until the rules have ended that, the
   * right side may read columns of the left.
   */
  record Join(Kind kind, LogicalPlan left, LogicalPlan right, Expr condition)
      implements LogicalPlan {
    /** What becomes of a row with no match, or with several. */
    public enum Kind {
      INNER,
      LEFT,
      RIGHT,
      FULL,
      SEMI,
      ANTI,
      /**
       * Each left row gets one match, or NULLs. If it has several, they are alike in all that is
       * read.
       */
      SINGLE;

      /** Whether a left row with no match stays, beside NULLs. */
      public boolean keepsLeft() {
        return this == LEFT || this == FULL || this == SINGLE;
      }

      public boolean keepsRight() {
        return this == RIGHT || this == FULL;
      }

      /** Whether it gives only the left side's columns. */
      public boolean filtersLeft() {
        return this == SEMI || this == ANTI;
      }
    }

    @Override
    public List<Column> output() {
      return kind.filtersLeft()
          ? left.output()
          : Stream.concat(left.output().stream(), right.output().stream()).toList();
    }

    @Override
    public List<LogicalPlan> inputs() {
      return List.of(left, right);
    }

    @Override
    public LogicalPlan withInputs(List<LogicalPlan> others) {
      return new Join(kind, others.get(0), others.get(1), condition);
    }

    @Override
    public List<Expr> expressions() {
      return List.of(condition);
    }

    @Override
    public LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
      return new Join(kind, left, right, change.apply(condition));
    }
  }

  /**
   * Gives a row for each group: its keys, and then its measures.
   *
   * @param minGroups the owners' rules that decide which groups and measures may be shown
   */
  record Aggregate(
      LogicalPlan input, List<Assignment> keys, List<Measure> measures, List<MinGroup> minGroups)
      implements Unary {
    /** A column that an aggregate function computes. */
    public record Measure(Column column, AggregateCall call) {
      public static Measure of(AggregateCall call) {
        return new Measure(Column.create(call.sql(), call.type()), call);
      }
    }

    @Override
    public List<Column> output() {
      return Stream.concat(
              keys.stream().map(Assignment::column), measures.stream().map(Measure::column))
          .toList();
    }

    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Aggregate(other, keys, measures, minGroups);
    }

    @Override
    public List<Expr> expressions() {
      List<Expr> all = new ArrayList<>();
      keys.forEach(key -> all.add(key.value()));
      measures.forEach(measure -> all.addAll(measure.call.expressions()));
      minGroups.forEach(rule -> all.add(rule.row()));
      return all;
    }

    @Override
    public LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
      return new Aggregate(
          input,
          keys.stream().map(key -> key.map(change)).toList(),
          measures.stream().map(m -> new Measure(m.column, m.call.map(change))).toList(),
          minGroups);
    }
  }

  /** One of each set of equal rows. */
  record Distinct(LogicalPlan input) implements Unary {
    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Distinct(other);
    }
  }

  /** UNION ALL. Each input's columns become the output's, place by place. */
  record Union(List<LogicalPlan> inputs, List<Column> output) implements LogicalPlan {
    @Override
    public LogicalPlan withInputs(List<LogicalPlan> others) {
      return new Union(others, output);
    }
  }

  /** INTERSECT or EXCEPT: the left rows that the right side has, or lacks. */
  record SetOperation(LogicalPlan left, LogicalPlan right, boolean except, boolean all)
      implements LogicalPlan {
    @Override
    public List<Column> output() {
      return left.output();
    }

    @Override
    public List<LogicalPlan> inputs() {
      return List.of(left, right);
    }

    @Override
    public LogicalPlan withInputs(List<LogicalPlan> others) {
      return new SetOperation(others.get(0), others.get(1), except, all);
    }
  }

  /** Adds the columns of window functions that share their partitions and their order. */
  record Window(
      LogicalPlan input, List<Expr> partition, List<SortKey> order, List<WindowCall> calls)
      implements Unary {
    public Window withCalls(List<WindowCall> others) {
      return new Window(input, partition, order, others);
    }

    @Override
    public List<Column> output() {
      return Stream.concat(input.output().stream(), calls.stream().map(WindowCall::column))
          .toList();
    }

    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Window(other, partition, order, calls);
    }

    @Override
    public List<Expr> expressions() {
      List<Expr> all = new ArrayList<>(partition);
      order.forEach(key -> all.add(key.value()));
      calls.forEach(each -> all.addAll(each.call().expressions()));
      return all;
    }

    @Override
    public LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
      return new Window(
          input,
          partition.stream().map(change).toList(),
          order.stream().map(key -> key.map(change)).toList(),
          calls.stream().map(each -> each.map(change)).toList());
    }
  }

  /**
   * Passes its rows on. If the condition is true on any, the analyst gets an error and no result.
   */
  record Check(LogicalPlan input, Expr condition, String cause, String fix) implements Unary {
    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Check(other, condition, cause, fix);
    }

    @Override
    public List<Expr> expressions() {
      return List.of(condition);
    }

    @Override
    public LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
      return new Check(input, change.apply(condition), cause, fix);
    }
  }

  /** Adds a column that numbers the rows, and keeps some columns for operators that run later. */
  record Numbered(LogicalPlan input, Column row, List<Column> kept) implements Unary {
    public static Numbered of(LogicalPlan input, List<Column> kept) {
      return new Numbered(input, Column.create("row", SqlType.BIGINT), kept);
    }

    /** The number, and then the kept columns. */
    public List<Column> rereadable() {
      return Stream.concat(Stream.of(row), kept.stream()).toList();
    }

    public Reread reread() {
      return new Reread(rereadable(), Column.like(rereadable()));
    }

    @Override
    public List<Column> output() {
      return Stream.concat(input.output().stream(), Stream.of(row)).toList();
    }

    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Numbered(other, row, kept);
    }

    @Override
    public List<Expr> expressions() {
      return List.copyOf(kept);
    }
  }

  /**
   * The rows of a {@link Numbered} once more, with new columns for its own. Nothing is computed
   * again.
   */
  record Reread(List<Column> originals, List<Column> output) implements LogicalPlan {}

  /** ORDER BY. */
  record Sort(LogicalPlan input, List<SortKey> keys) implements Unary {
    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Sort(other, keys);
    }

    @Override
    public List<Expr> expressions() {
      return keys.stream().map(SortKey::value).toList();
    }

    @Override
    public LogicalPlan mapExpressions(UnaryOperator<Expr> change) {
      return new Sort(input, keys.stream().map(key -> key.map(change)).toList());
    }
  }

  /** The first rows, in the input's order. */
  record Limit(LogicalPlan input, long rows) implements Unary {
    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Limit(other, rows);
    }
  }

  /** All but the first rows, in the input's order. */
  record Offset(LogicalPlan input, long rows) implements Unary {
    @Override
    public LogicalPlan withInput(LogicalPlan other) {
      return new Offset(other, rows);
    }
  }
}
