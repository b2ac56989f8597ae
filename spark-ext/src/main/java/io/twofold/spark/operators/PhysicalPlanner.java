package io.twofold.spark.operators;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.NewTable;
import io.twofold.spark.ir.PublicEngine;
import io.twofold.spark.ir.Query;
import io.twofold.spark.ir.ShareTable;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.stage.Padding;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.IntervalValidator;
import io.twofold.spark.physical.OpeningValidator;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.physical.SharedField;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a logical plan into steps, by handing each operator to the class of its algorithm. */
public final class PhysicalPlanner {
  private final StageBuilder stages;
  private final PlanLimits limits;
  private final Filters filters;
  private final Ranking ranking;
  private final Rereading rereading;

  private PhysicalPlanner(StageBuilder stages, PlanLimits limits) {
    this.stages = stages;
    this.limits = limits;
    filters = new Filters(stages);
    ranking = new Ranking(stages);
    rereading = new Rereading(stages);
  }

  /**
   * Plain Spark works out the public rows meanwhile; no message is sent.
   *
   * @param query one that the rules have rewritten
   * @param target where its rows are stored, or null for a result
   */
  public static SecurePlan plan(
      Query query,
      @Nullable NewTable target,
      PublicEngine engine,
      Profile profile,
      PlanLimits limits,
      Supply supply) {
    List<TableManifest> tables =
        query.plan().operators().stream()
            .flatMap(
                each ->
                    each instanceof LogicalPlan.Scan scan
                        ? Stream.of(scan.table())
                        : Stream.empty())
            .map(ShareTable::manifest)
            .distinct()
            .toList();
    tables.forEach(table -> requireConsent(table, profile));
    query
        .plainSubqueries()
        .forEach(
            each ->
                limits.on(tables).requireRowsWithin(engine, PublicRowPlan.of(each, each.output())));
    Function<Profile, SecurePlan> under =
        circuits -> {
          StageBuilder stages =
              new StageBuilder(engine, Padding.under(tables), circuits, supply, limits.fitPasses());
          return new PhysicalPlanner(stages, limits.on(tables))
              .plan(query, target, tables, profile);
        };
    SecurePlan plan = under.apply(profile);
    if (profile == Profile.PAPER && plan.sorts()) {
      // The zeros that the paper profile shows would mark the rows that match or end a group.
      plan = under.apply(Profile.SEALED);
    }
    limits.requireBytesWithin(plan);
    IntervalValidator.validate(plan);
    OpeningValidator.validate(plan);
    return plan;
  }

  private SecurePlan plan(
      Query query, @Nullable NewTable target, List<TableManifest> tables, Profile profile) {
    Relation rows = plan(query.plan(), Set.copyOf(query.plan().output()));
    ResultOutput.Published result = new ResultOutput.Published(List.of(), false);
    if (target == null) {
      result = new ResultOutput(stages, ranking).publish(query, rows);
    } else {
      new TableOutput(stages, query, rows, target).store(tables, notices(tables, profile));
    }
    return new SecurePlan(
        stages.steps(),
        tables,
        profile,
        result.columns(),
        result.ordered(),
        notices(tables, profile),
        stages.advice(),
        stages.failings().stream().map(StageBuilder.Failing::error).toList(),
        stages.outline());
  }

  /** Takes the columns that the operators above read, since a join moves no others. */
  private Relation plan(LogicalPlan operator, Set<Column> wanted) {
    Set<Column> read = new HashSet<>(wanted);
    read.addAll(Exprs.columnsOf(operator.expressions()));
    if (operator instanceof LogicalPlan.Aggregate aggregate) {
      aggregate.minGroups().forEach(rule -> read.add(rule.row()));
    } else if (operator instanceof LogicalPlan.Union) {
      operator.inputs().forEach(input -> read.addAll(input.output()));
    }
    List<Relation> inputs = operator.inputs().stream().map(input -> plan(input, read)).toList();
    if (operator instanceof LogicalPlan.Unary unary) {
      return unary(unary, inputs.get(0), wanted);
    } else if (operator instanceof Join join) {
      return new Joins(stages, limits)
          .join(join, inputs.get(0), inputs.get(1), wanted)
          .withoutPublicText(wanted);
    } else if (operator instanceof LogicalPlan.Reread reread) {
      return rereading.again(reread);
    } else if (operator instanceof LogicalPlan.Union union) {
      return UnionAll.of(
          union.output(),
          IntStream.range(0, inputs.size())
              .mapToObj(i -> UnionAll.Branch.of(inputs.get(i), union.inputs().get(i).output()))
              .toList());
    } else if (operator instanceof LogicalPlan.Scan scan) {
      return ShareScan.of(stages, scan);
    } else if (operator instanceof LogicalPlan.Values values) {
      return PlainRows.ordered(values);
    }
    return PlainRows.of(stages, limits, operator);
  }

  private Relation unary(LogicalPlan.Unary operator, Relation input, Set<Column> wanted) {
    if (operator instanceof LogicalPlan.Project) {
      return input.with(Relation.named(operator.output(), input.inline(operator.expressions())));
    } else if (operator instanceof LogicalPlan.Filter filter) {
      return filters.where(input, input.inline(filter.condition()));
    } else if (operator instanceof LogicalPlan.Aggregate aggregate) {
      return new MinGroupAggregation(stages, input, aggregate).relation(wanted);
    } else if (operator instanceof LogicalPlan.Sort sort) {
      return input.ordered(sort.keys().stream().map(key -> key.map(input::inline)).toList());
    } else if (operator instanceof LogicalPlan.Limit limit) {
      return ranking.first(input, limit.rows(), wanted);
    } else if (operator instanceof LogicalPlan.Offset offset) {
      return ranking.after(input, offset.rows());
    } else if (operator instanceof LogicalPlan.Window window) {
      return WindowFunctions.compute(stages, input, window);
    } else if (operator instanceof LogicalPlan.Numbered numbered) {
      return rereading.keep(input, numbered.row());
    } else if (operator instanceof LogicalPlan.Check check) {
      return check(input.on(stages.publicRows().numbered(input.rows())), check);
    }
    throw Failure.invalidPlan("no rule has rewritten a " + operator.getClass().getSimpleName());
  }

  private Relation check(Relation input, LogicalPlan.Check check) {
    Groups counted =
        new SumAggregation(stages, input.rows(), input.live(), List.of())
            .compute(List.of(AggregateCall.countRows(input.inline(check.condition()))));
    Expr any = Exprs.exceeds(counted.values().get(0), 0);
    SharedField failed =
        new FieldSteps(stages)
            .stage(counted.rows(), "SecureCheck", circuit -> circuit.write(circuit.holds(any)))
            .get(0);
    stages.failWhere(failed, check.cause(), check.fix());
    return input;
  }

  private static void requireConsent(TableManifest table, Profile profile) {
    if (profile == Profile.PAPER && !table.allowPaper()) {
      throw new Refusal(
          "The owner of the table %s has not accepted the leak of the paper profile."
              .formatted(table.name()),
          "Use the sealed profile, or ask the owner to share it with --allow-paper.");
    }
  }

  private static List<String> notices(List<TableManifest> tables, Profile profile) {
    List<String> notices = new ArrayList<>();
    if (profile == Profile.PAPER) {
      notices.add(Profile.PAPER_NOTICE);
    }
    for (TableManifest table : tables) {
      notices.addAll(table.derivation().notices());
      if (table.minGroup() > 0 && !table.wasMade()) {
        notices.add(
            ("Small groups are withheld: the owner of %s set --min-group %d. A group of fewer rows"
                    + " is left out, and an aggregate over fewer is NULL.")
                .formatted(table.name(), table.minGroup()));
      }
    }
    return notices.stream().distinct().toList();
  }
}
