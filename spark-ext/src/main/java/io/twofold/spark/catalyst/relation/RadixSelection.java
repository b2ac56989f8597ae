package io.twofold.spark.catalyst.relation;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.aggregate.Percentiles;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.ExpressionCompiler;
import io.twofold.spark.catalyst.expression.OrderKey;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.catalyst.stage.Scope;
import io.twofold.spark.catalyst.stage.Stored;
import io.twofold.spark.plan.Pivot;
import io.twofold.spark.plan.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.jspecify.annotations.Nullable;

/**
 * Finds the values at given ranks in every group, with no sort and no gathering of rows. Each pass
 * counts, among the rows that share the digits found so far, those with each next digit; the counts
 * then give that digit. Digits, counts and ranks all stay secret.
 */
final class RadixSelection {
  private static final String CELLS = "cells";

  private final Planner planner;
  private final PublicGroups groups;
  private final Carrier cells;
  private final List<Quantile> quantiles;
  private final List<Operand> operands;
  private final Interval counts;
  private final String details;

  private record Operand(Expression value, Expression wanted) {}

  private record Target(int operand, Percentiles.Rank rank) {}

  /** For each operand, a field with the bits of its key and, above them, whether the row counts. */
  private record Digits(Stored table, List<OrderKey> keys, int cells) {}

  /**
   * How far the search for one rank has come: the top bits of its key, of which so many are known.
   */
  private record Search(String name, Target target, int bits, int known, @Nullable Stored state) {
    List<Bit> prefix(Scope scope, Stored source, int cell) {
      int first = cell * Limbs.countFor(known) * Long.SIZE;
      return IntStream.range(0, known).mapToObj(i -> scope.bit(source, name, first + i)).toList();
    }

    Int integer(Scope scope, String part, Interval range) {
      return scope.integer(requireNonNull(state), name + part, range, range.shareBits());
    }
  }

  /** The carrier has a row for each cell of each public group. */
  RadixSelection(
      Planner planner, PublicGroups groups, Carrier cells, List<AggregateExpression> calls) {
    this.planner = planner;
    this.groups = groups;
    this.cells = cells;
    quantiles = calls.stream().map(call -> Quantile.of(call).orElseThrow()).toList();
    operands = quantiles.stream().map(q -> new Operand(q.value(), q.wanted())).distinct().toList();
    counts = groups.size().hull(Interval.ZERO);
    details = String.join(", ", calls.stream().map(Trees::sql).toList());
  }

  /** Adds the passes, and returns how a later stage reads each aggregate. */
  List<Function<Scope, Value>> select(Expression live, List<Expression> secretKeys) {
    if (quantiles.isEmpty()) {
      return List.of();
    }
    Digits digits = spellOut(live, secretKeys);
    Map<Target, Search> searches = new LinkedHashMap<>();
    for (Quantile quantile : quantiles) {
      for (Percentiles.Rank rank : quantile.ranks()) {
        Target target = target(quantile, rank);
        int bits = digits.keys.get(target.operand).bits();
        searches.putIfAbsent(target, new Search("q" + searches.size(), target, bits, 0, null));
      }
    }
    List<Search> open = List.copyOf(searches.values());
    while (!open.isEmpty()) {
      pass(digits, open).forEach(search -> searches.put(search.target, search));
      open = searches.values().stream().filter(search -> search.known < search.bits).toList();
    }
    return quantiles.stream()
        .<Function<Scope, Value>>map(quantile -> scope -> read(scope, digits, quantile, searches))
        .toList();
  }

  private Target target(Quantile quantile, Percentiles.Rank rank) {
    return new Target(operands.indexOf(new Operand(quantile.value(), quantile.wanted())), rank);
  }

  private Digits spellOut(Expression live, List<Expression> secretKeys) {
    record Spelled(List<OrderKey> keys, int cells) {}
    Function<Scope, Spelled> body =
        scope -> {
          ExpressionCompiler compiler = scope.expressions();
          List<OrderKey> keys = new ArrayList<>();
          for (Operand operand : operands) {
            Value value = compiler.orderable(operand.value);
            OrderKey key = OrderKey.toSelect(scope.context(), operand.value, value);
            List<Bit> bits = new ArrayList<>(key.key().bits(key.bits(), scope.context().network()));
            bits.add(compiler.holds(Trees.and(live, operand.wanted)).andNot(value.isNull()));
            scope.outputBits("v" + keys.size(), bits);
            keys.add(key);
          }
          List<Bit> inCell = Cells.of(compiler, secretKeys, 1).bits();
          if (!inCell.isEmpty()) {
            scope.outputBits(CELLS, inCell);
          }
          return new Spelled(keys, inCell.size());
        };
    Planner.Staged<Spelled> stage = planner.perRow(groups.rows(), "SecureDigits", details, body);
    Stored table = new Stored(stage.table(), groups.rows().numbering().column());
    return new Digits(table, stage.built().keys, stage.built().cells);
  }

  /** A wider digit means fewer passes, and more work in each. */
  private int digitBits(Search search) {
    long rows = groups.rows().numbering().rows();
    long groupCount = cells.numbering().rows();
    int widest = groupCount > 4096 && groupCount > rows / 16 ? 2 : 4;
    return Math.min(search.bits - search.known, rows <= 8192 && groupCount <= 32 ? 7 : widest);
  }

  private List<Search> pass(Digits digits, List<Search> open) {
    Stored prefixes = prefixesByRow(digits, open);
    Planner.Staged<Planner.Summed<List<List<Total>>>> counted =
        planner.summed(
            groups.rows(),
            groups.forSums(),
            "SecureHistogram",
            details,
            scope -> count(scope, digits, open, prefixes));
    Stored totals = new Stored(counted.table(), cells.numbering().column());
    Function<Scope, Boolean> body =
        scope -> {
          for (int i = 0; i < open.size(); i++) {
            List<Total> histogram = counted.built().more().get(i);
            advance(
                scope, open.get(i), histogram.stream().map(scope.totals(totals)::read).toList());
          }
          return true;
        };
    Stored state =
        new Stored(
            planner.perRow(cells, "SecureSelect", details, body).table(),
            cells.numbering().column());
    return open.stream()
        .map(s -> new Search(s.name, s.target, s.bits, s.known + digitBits(s), state))
        .toList();
  }

  /**
   * Where a row finds the prefixes of its public group, with those of all its cells side by side.
   */
  private Stored prefixesByRow(Digits digits, List<Search> open) {
    Stored state = open.get(0).state;
    if (state == null) {
      return digits.table;
    }
    Table table = state.table();
    if (digits.cells > 1) {
      Map<String, Integer> fields = new LinkedHashMap<>();
      open.forEach(search -> fields.put(search.name, search.known));
      table = planner.table(groups.groups().numbering());
      planner.add(new Pivot(state.table(), fields, digits.cells, table));
    }
    return new Stored(table, Objects.requireNonNullElse(groups.ofRow(), digits.table.row()));
  }

  private Planner.Summed<List<List<Total>>> count(
      Scope scope, Digits digits, List<Search> open, Stored prefixes) {
    List<Bit> inCell =
        IntStream.range(0, digits.cells).mapToObj(c -> scope.bit(digits.table, CELLS, c)).toList();
    Summation sums =
        new Summation(scope.context(), groups.size(), groups.ofRow() == null, Bit.TRUE, inCell);
    List<List<Total>> histograms = new ArrayList<>();
    for (Search search : open) {
      IntFunction<Bit> own = i -> scope.bit(digits.table, "v" + search.target.operand, i);
      List<List<Bit>> byCell =
          IntStream.range(0, Math.max(1, digits.cells))
              .mapToObj(c -> search.prefix(scope, prefixes, c))
              .toList();
      int unknown = search.bits - search.known;
      List<Bit> agrees = new ArrayList<>(List.of(own.apply(search.bits)));
      for (int i = 0; i < search.known; i++) {
        Bit wanted = Bit.FALSE;
        for (int cell = 0; cell < byCell.size(); cell++) {
          wanted =
              wanted.xor(
                  byCell.get(cell).get(i).and(inCell.size() > 1 ? inCell.get(cell) : Bit.TRUE));
        }
        agrees.add(wanted.xor(own.apply(unknown + i)).not());
      }
      List<Bit> digit =
          IntStream.range(unknown - digitBits(search), unknown).mapToObj(own).toList();
      histograms.add(Percentiles.oneHot(Bit.all(agrees), digit).stream().map(sums::count).toList());
    }
    return new Planner.Summed<>(sums.totals(), Math.max(1, digits.cells), histograms);
  }

  private void advance(Scope scope, Search search, List<Int> histogram) {
    Stored state = search.state;
    Int count =
        state == null
            ? histogram.stream().reduce(Int::plus).orElseThrow().within(counts)
            : search.integer(scope, "n", counts);
    Int rank =
        state == null
            ? search.target.rank.among(scope.context(), count)
            : search.integer(scope, "r", counts);
    Percentiles.Step step = Percentiles.step(histogram, rank);
    List<Bit> prefix = new ArrayList<>(step.digit());
    if (state != null) {
      prefix.addAll(search.prefix(scope, state, 0));
    }
    scope.outputBits(search.name, prefix);
    scope.output(search.name + "n", count.shares(), counts.shareBits());
    scope.output(search.name + "r", step.rank().shares(), counts.shareBits());
  }

  /** In an empty group the digits mean nothing, so they are zeroed to keep the key's bounds. */
  private Value read(Scope scope, Digits digits, Quantile quantile, Map<Target, Search> searches) {
    Function<Percentiles.Rank, Search> searchFor =
        rank -> requireNonNull(searches.get(target(quantile, rank)));
    Int count = searchFor.apply(quantile.ranks().get(0)).integer(scope, "n", counts);
    Bit any = count.isZero().not();
    return quantile.finish(
        count,
        searchFor.andThen(
            search -> {
              List<Bit> bits =
                  search.prefix(scope, requireNonNull(search.state), 0).stream()
                      .map(any::and)
                      .toList();
              Int key = Selection.toInt(scope.context().circuit(), bits);
              return digits.keys.get(search.target.operand).valueOf(scope.context(), key);
            }));
  }
}
