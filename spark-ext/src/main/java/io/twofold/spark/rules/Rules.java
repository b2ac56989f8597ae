package io.twofold.spark.rules;

import io.twofold.spark.format.Derivation;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.NewTable;
import java.util.List;

/** The rewrites in their order, and the checks on what they give. */
public final class Rules {
  private static final List<Rule> BEFORE_POLICY =
      List.of(
          new SubqueriesToJoins(),
          new SetOperationsToJoins(),
          new DistinctToAggregate(),
          new ApproximateToExact());

  private static final List<Rule> AFTER_POLICY =
      List.of(
          new Decorrelate(),
          new WindowsToJoins(),
          new PicksToWindows(),
          new FactorOutOfOr(),
          new LookupsFirst(),
          new AvoidCrossJoins(),
          new PushFiltersIntoJoins(),
          new LateColumns(),
          new PruneColumns());

  private Rules() {}

  /** The plan in the form that the operators take: with no subquery, set operation or DISTINCT. */
  public static LogicalPlan apply(LogicalPlan plan) {
    return finish(new MinGroupRule().apply(rewrite(BEFORE_POLICY, plan)), 0);
  }

  /** A plan whose rows are stored, and the table that they become. */
  public record Stored(LogicalPlan plan, NewTable table) {}

  /** The same for CREATE TABLE, which hands the owners' rules on to the table. */
  public static Stored applyForTable(LogicalPlan plan, String name) {
    Stored stored = MinGroupRule.store(rewrite(BEFORE_POLICY, plan), name);
    int carried = stored.table.guards().stream().mapToInt(Derivation.Guard::least).max().orElse(0);
    return new Stored(finish(stored.plan, carried), stored.table);
  }

  private static LogicalPlan finish(LogicalPlan plan, int carriedMinGroup) {
    LogicalPlan rewritten = rewrite(AFTER_POLICY, plan);
    TypeValidator.validate(rewritten);
    MinGroupValidator.validate(rewritten, carriedMinGroup);
    return rewritten;
  }

  private static LogicalPlan rewrite(List<Rule> rules, LogicalPlan plan) {
    LogicalPlan rewritten = plan;
    for (Rule rule : rules) {
      rewritten = rule.apply(rewritten);
    }
    return rewritten;
  }
}
