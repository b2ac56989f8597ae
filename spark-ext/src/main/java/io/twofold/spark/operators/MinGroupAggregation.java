package io.twofold.spark.operators;

import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Call;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Dependencies;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.MinGroup;
import io.twofold.spark.operators.expression.AggregateFunctions;
import io.twofold.spark.operators.expression.RankAggregates;
import io.twofold.spark.operators.model.Model;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * GROUP BY under the owners' --min-group rules, which it applies inside the computation: a group of
 * too few protected rows is left out, and an aggregate over too few is NULL. With no rule, it adds
 * nothing to the aggregates.
 */
final class MinGroupAggregation {
  private final StageBuilder stages;
  private final LogicalPlan.Aggregate operator;
  private final PublicRowPlan rows;
  private final Expr live;
  private final List<Expr> keys;

  /**
   * The keys that determine the others, and a bound on the groups that follows from their tables.
   */
  private final List<Expr> determining;

  private final long mostGroups;

  private final List<AggregateCall> calls;

  /** The calls, with those of ranks in the form in which they are computed. */
  private final List<AggregateCall> computed;

  private final List<Counter> counters;
  private final Grouping grouping;
  private final boolean sorted;

  /**
   * Counts one owner's rows.
   *
   * @param repeats whether a join or a union may have repeated any, which must then count once
   */
  private record Counter(int least, Expr row, boolean repeats) {
    AggregateCall where(Expr condition) {
      AggregateCall count = AggregateCall.count(row, condition);
      return repeats ? count.asDistinct() : count;
    }

    Expr isEnough(Expr count) {
      return Exprs.exceeds(count, least - 1L);
    }
  }

  MinGroupAggregation(StageBuilder stages, Relation unranked, LogicalPlan.Aggregate operator) {
    RankColumns ranks = new RankColumns(stages, unranked, operator);
    List<AggregateCall> rewritten =
        operator.measures().stream().map(each -> ranks.bySums(each.call())).toList();
    Relation input = ranks.relation();
    computed = rewritten.stream().map(call -> call.map(input::inline)).toList();
    this.stages = stages;
    this.operator = operator;
    counters = operator.minGroups().stream().map(rule -> counter(stages, input, rule)).toList();
    rows = stages.publicRows().numbered(input.rows());
    live = input.live();
    keys = operator.keys().stream().map(key -> input.inline(key.value())).toList();
    List<Expr> written = operator.keys().stream().map(Assignment::value).toList();
    Dependencies dependencies = new Dependencies(operator.input());
    determining = input.inline(dependencies.determining(written));
    mostGroups = dependencies.mostValues(written);
    calls = operator.measures().stream().map(each -> each.call().map(input::inline)).toList();
    grouping = new Grouping(stages, rows, live);
    Optional<AggregateCall> fit =
        calls.stream().filter(call -> Model.of(call).isPresent()).findAny();
    fit.ifPresent(call -> grouping.requireListed(keys, call));
    sorted = fit.isEmpty() && grouping.needsSort(keys, calls.size());
  }

  private static Counter counter(StageBuilder stages, Relation input, MinGroup rule) {
    Expr row = input.inline(rule.row());
    return new Counter(
        rule.least(), row, stages.isSecret(row) || stages.publicRows().repeats(input.rows(), row));
  }

  /** Takes the columns that the operators above it read. */
  Relation relation(Set<Column> wanted) {
    Groups groups = compute();
    List<Expr> output = Stream.concat(groups.keys().stream(), groups.values().stream()).toList();
    Relation all =
        new Relation(
            groups.rows(),
            Relation.named(operator.output(), output),
            Literal.TRUE,
            List.of(),
            !sorted);
    Relation kept =
        new Filters(stages)
            .where(all, groups.live())
            .uniqueIn(List.of(Set.copyOf(sorted ? determining : groups.keys())));
    if (!sorted) {
      return kept;
    }
    int keyBits = stages.inspect(rows, circuit -> SortedRuns.keyBits(circuit, determining).size());
    return new Compaction(stages)
        .of(kept, Math.min(mostGroups, 1L << Math.min(keyBits, Long.SIZE - 2)), wanted)
        .orElse(kept);
  }

  private Groups compute() {
    List<AggregateCall> all = new ArrayList<>(computed);
    for (Counter counter : counters) {
      all.add(counter.where(Literal.TRUE));
      for (AggregateCall call : calls) {
        List<Expr> contributions = Contribution.of(call);
        contributions.forEach(some -> all.add(counter.where(some)));
        RankColumns.atRisk(stages, call)
            .forEach(some -> all.add(counter.where(Exprs.and(contributions.get(0), some))));
      }
    }
    Groups groups = grouping.group(sorted ? determining : keys, all, sorted);
    Iterator<Expr> counts = groups.values().listIterator(calls.size());
    List<Expr> shown = new ArrayList<>(Collections.nCopies(calls.size(), Literal.TRUE));
    Expr kept = groups.live();
    List<Expr> values = new ArrayList<>(groups.values().subList(0, calls.size()));
    PublicRowPlan groupRows = groups.rows();
    for (Counter counter : counters) {
      Expr large = counter.isEnough(counts.next());
      kept = keys.isEmpty() ? kept : Exprs.and(kept, large);
      for (int i = 0; i < calls.size(); i++) {
        List<Expr> conditions = new ArrayList<>(List.of(shown.get(i)));
        List<Expr> contributions = Contribution.of(calls.get(i));
        contributions.forEach(unused -> conditions.add(counter.isEnough(counts.next())));
        List<Expr> timed = new ArrayList<>(List.of(values.get(i)));
        RankColumns.atRisk(stages, calls.get(i))
            .forEach(unused -> timed.add(counter.isEnough(counts.next())));
        if (timed.size() > 1) {
          values.set(
              i,
              new Call(
                  RankAggregates.SHOWN_TIMES,
                  timed,
                  calls.get(i).type(),
                  Map.of(),
                  calls.get(i).function().source()));
        }
        for (Expr level : AggregateFunctions.comparedGroups(calls.get(i).function())) {
          Groups small = smallLevels(counter, contributions.get(0), level);
          groupRows = sorted ? groupRows : groups.beside(groupRows, small);
          conditions.add(Exprs.equal(small.values().get(0), Literal.of(0)));
        }
        shown.set(i, Exprs.all(conditions));
      }
    }
    return new Groups(
        groupRows,
        sorted ? keys : groups.keys(),
        IntStream.range(0, calls.size())
            .mapToObj(i -> Exprs.nullUnless(shown.get(i), values.get(i)))
            .toList(),
        kept);
  }

  /** For each group, how many of the groups that a test compares have some rows, but too few. */
  private Groups smallLevels(Counter counter, Expr contributes, Expr level) {
    List<Expr> finer = Stream.concat(keys.stream(), Stream.of(level)).toList();
    List<AggregateCall> counts =
        List.of(AggregateCall.countRows(contributes), counter.where(contributes));
    Groups levels = grouping.group(finer, counts, sorted);
    Expr small =
        Exprs.and(
            Exprs.exceeds(levels.values().get(0), 0),
            Exprs.not(counter.isEnough(levels.values().get(1))));
    if (sorted) {
      // A group's last row is also the last of its level, so the count arrives on the group's row.
      return new SortAggregation(stages, rows, levels.live(), keys)
          .compute(List.of(AggregateCall.countRows(small)));
    }
    return new SumAggregation(
            stages, levels.rows(), Literal.TRUE, levels.keys().subList(0, keys.size()))
        .compute(List.of(AggregateCall.countRows(small)));
  }
}
