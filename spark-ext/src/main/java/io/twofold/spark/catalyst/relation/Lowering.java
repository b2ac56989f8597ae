package io.twofold.spark.catalyst.relation;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.ShareTable;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.SecureAggregateCall;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.plan.SecurePlan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.optimizer.InlineCTE;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Deduplicate;
import org.apache.spark.sql.catalyst.plans.logical.Distinct;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Offset;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.RepartitionOperation;
import org.apache.spark.sql.catalyst.plans.logical.ResolvedHint;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.classic.SparkSession;
import scala.collection.immutable.Seq;

/** Lowers a query's operators to a secure plan. It fails closed: what is not listed is refused. */
public final class Lowering {
  private final SparkSession spark;
  private final Profile profile;
  private final Planner planner;
  private final Joins joins;
  private final Ranks ranks;
  private final Set<ExprId> used = new HashSet<>();
  private final List<TableManifest> tables = new ArrayList<>();

  private Lowering(SparkSession spark, Profile profile) {
    this.spark = spark;
    this.profile = profile;
    planner = new Planner(spark, profile);
    joins = new Joins(this);
    ranks = new Ranks(planner, joins);
  }

  /** Plans an analysed query. Plain Spark runs its public part meanwhile; no message is sent. */
  public static SecurePlan plan(SparkSession spark, Profile profile, LogicalPlan query) {
    Lowering lowering = new Lowering(spark, profile);
    LogicalPlan plan = new InlineCTE(true, false, false).apply(query);
    lowering.noteUsedColumns(plan, true);
    Relation relation = lowering.lower(plan);
    Guard.refuseRows(relation);
    Results.Published result =
        new Results(lowering.planner, lowering.ranks, lowering.tables).publish(plan, relation);
    return new SecurePlan(
        lowering.planner.steps(),
        List.copyOf(lowering.tables),
        profile,
        result.table(),
        result.columns(),
        result.ordered(),
        lowering.notices());
  }

  /** Whether a plan needs the protocols: it reads a share table, or calls a secure aggregate. */
  public static boolean isSecure(LogicalPlan plan) {
    return plan.exists(
        node ->
            ShareTable.of(node).isPresent()
                || node.expressions().exists(e -> e.exists(SecureAggregateCall.class::isInstance))
                || node.subqueries().exists(Lowering::isSecure));
  }

  Planner planner() {
    return planner;
  }

  Joins joins() {
    return joins;
  }

  static Refusal unsupported(String what) {
    return new Refusal(what + " cannot run on share tables.", "docs/sql.md lists what does.");
  }

  Relation lower(LogicalPlan plan) {
    if (!isSecure(plan) && !isSorted(plan)) {
      return Scans.plain(planner, plan);
    }
    Optional<ShareTable> table = ShareTable.of(plan);
    if (table.isPresent()) {
      return Scans.shared(spark, planner, table.get(), admit(table.get().manifest()), plan, used);
    }
    if (isTransparent(plan)) {
      return lower(plan.children().head());
    }
    if (plan instanceof Project project) {
      Binder binder = new Binder(this, lower(project.child()));
      List<Expression> values = binder.bind(expressions(project.projectList()));
      return binder.relation().with(Relation.named(plan, values));
    }
    if (plan instanceof Filter filter) {
      return joins.filter(filter.child(), Trees.conjuncts(filter.condition()));
    }
    if (plan instanceof Join join) {
      return join.joinType() instanceof InnerLike
          ? joins.filter(join, List.of())
          : joins.other(join);
    }
    if (plan instanceof Union union) {
      return Unions.of(
          union, Trees.<LogicalPlan>list(union.children()).stream().map(this::branch).toList());
    }
    return lowerSummary(plan);
  }

  private Relation lowerSummary(LogicalPlan plan) {
    if (plan instanceof Aggregate aggregate) {
      List<Expression> keys = Trees.list(aggregate.groupingExpressions());
      return new Aggregation(this).lower(plan, keys, expressions(aggregate.aggregateExpressions()));
    }
    if (plan instanceof Distinct
        || (plan instanceof Deduplicate d && d.keys().size() == plan.output().size())) {
      List<Expression> all = Trees.list(plan.output());
      return new Aggregation(this).lower(plan, all, all);
    }
    if (plan instanceof Sort sort && sort.global()) {
      Binder binder = new Binder(this, lower(sort.child()));
      List<Expression> order = binder.bind(Trees.<Expression>list(sort.order()));
      return binder.relation().ordered(order.stream().map(SortOrder.class::cast).toList());
    }
    if (plan instanceof GlobalLimit limit) {
      return ranks.first(lower(limit.child()), count(limit.limitExpr()));
    }
    if (plan instanceof Offset offset) {
      return ranks.after(lower(offset.child()), count(offset.offsetExpr()));
    }
    throw unsupported(describe(plan));
  }

  private static String describe(LogicalPlan plan) {
    if (plan instanceof Window window) {
      Expression function = ((Expression) window.windowExpressions().head()).children().head();
      return "The window function " + Trees.sql(function);
    }
    return switch (plan.nodeName()) {
      case "Expand" -> "ROLLUP, CUBE, GROUPING SETS or UNPIVOT";
      case "Generate" -> "A generator such as explode";
      case "Sort" -> "SORT BY";
      case "Sample" -> "TABLESAMPLE";
      case "WithCTE" -> "A recursive WITH";
      case "Except", "Intersect" -> plan.nodeName().toUpperCase(Locale.ROOT);
      default -> "The operator " + plan.nodeName();
    };
  }

  private Unions.Branch branch(LogicalPlan plan) {
    Relation relation = lower(plan);
    return new Unions.Branch(relation, relation.output(plan));
  }

  private long count(Expression constant) {
    return ((Number) requireNonNull(planner.evaluate(List.of(constant)).get(0))).longValue();
  }

  private static List<Expression> expressions(Seq<NamedExpression> named) {
    return Trees.<NamedExpression>list(named).stream().map(Expression.class::cast).toList();
  }

  /** A local limit only serves the global one above it. */
  private static boolean isTransparent(LogicalPlan plan) {
    return plan instanceof SubqueryAlias
        || plan instanceof View
        || plan instanceof ResolvedHint
        || plan instanceof RepartitionOperation
        || plan instanceof LocalLimit;
  }

  /** The order of a plain query is lowered too, so that both parties break its ties alike. */
  private static boolean isSorted(LogicalPlan plan) {
    if (plan instanceof Sort sort) {
      return sort.global();
    }
    return passesRows(plan) && isSorted(plan.children().head());
  }

  private static boolean passesRows(LogicalPlan plan) {
    return isTransparent(plan)
        || plan instanceof Project
        || plan instanceof Filter
        || plan instanceof GlobalLimit
        || plan instanceof Offset;
  }

  private void noteUsedColumns(LogicalPlan plan, boolean whole) {
    Trees.<Attribute>list(plan.references()).forEach(column -> used.add(column.exprId()));
    if (whole) {
      Trees.<Attribute>list(plan.output()).forEach(column -> used.add(column.exprId()));
    }
    boolean byName =
        passesRows(plan)
            || plan instanceof Aggregate
            || plan instanceof Join
            || plan instanceof Sort;
    Trees.<LogicalPlan>list(plan.children()).forEach(child -> noteUsedColumns(child, !byName));
    Trees.<LogicalPlan>list(plan.subqueries()).forEach(subquery -> noteUsedColumns(subquery, true));
  }

  /** Checks the owner's consent, and returns the table's place among those of the query. */
  private int admit(TableManifest table) {
    if (profile == Profile.PAPER && !table.allowPaper()) {
      throw new Refusal(
          "The owner of the table "
              + table.name()
              + " has not accepted the leak of the paper profile.",
          "Use the sealed profile, or ask the owner to share it with --allow-paper.");
    }
    if (!tables.contains(table)) {
      tables.add(table);
    }
    return tables.indexOf(table);
  }

  private List<String> notices() {
    List<String> notices = new ArrayList<>();
    if (profile == Profile.PAPER) {
      notices.add(Profile.PAPER_NOTICE);
    }
    tables.stream().filter(table -> table.minGroup() > 0).map(Guard::notice).forEach(notices::add);
    return notices;
  }
}
