package io.twofold.spark.frontend;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Refusal;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Aggregate.Measure;
import io.twofold.spark.ir.LogicalPlan.Join.Kind;
import io.twofold.spark.ir.Query;
import io.twofold.spark.ir.ShareTable;
import io.twofold.spark.ir.SortKey;
import io.twofold.spark.shim.Scala;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NullsFirst$;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.CTERelationRef;
import org.apache.spark.sql.catalyst.plans.logical.CommandResult;
import org.apache.spark.sql.catalyst.plans.logical.Deduplicate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.Offset;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.WithCTE;

/**
 * Translates Catalyst's analysed plan, operator by operator. It fails closed: an operator that is
 * not listed here is refused, unless all that it reads is plain.
 */
final class PlanTranslator {
  /** WITH clauses and views that each use the one before twice make a plan grow exponentially. */
  private static final int MAX_OPERATORS = 20_000;

  /** Nodes that leave the rows as they are. A local limit only serves the global one above it. */
  private static final Set<String> TRANSPARENT =
      Set.of(
          "SubqueryAlias",
          "View",
          "ResolvedHint",
          "Repartition",
          "RepartitionByExpression",
          "LocalLimit",
          "WithCTE",
          "SQLFunctionNode");

  private static final Set<String> KEEP_ORDER =
      Set.of("Project", "Filter", "GlobalLimit", "Offset");

  private static final Map<String, Kind> JOINS =
      Map.of(
          "INNER", Kind.INNER,
          "CROSS", Kind.INNER,
          "LEFT OUTER", Kind.LEFT,
          "RIGHT OUTER", Kind.RIGHT,
          "FULL OUTER", Kind.FULL,
          "LEFT SEMI", Kind.SEMI,
          "LEFT ANTI", Kind.ANTI);

  private static final Map<String, String> REFUSED_AS =
      Map.of(
          "Window", "A window function",
          "Expand", "ROLLUP, CUBE, GROUPING SETS or UNPIVOT",
          "Generate", "A generator such as explode",
          "Sort", "SORT BY",
          "Sample", "TABLESAMPLE",
          "UnionLoop", "A recursive WITH",
          "LateralJoin", "LATERAL, or a function that returns a table,",
          "Deduplicate", "dropDuplicates on some of the columns",
          "Except", "EXCEPT",
          "Intersect", "INTERSECT");

  private final SecureParts parts = new SecureParts();
  private final List<LogicalPlan> plainSubqueries = new ArrayList<>();
  private int operators;
  private long maxJoinRows;

  private PlanTranslator() {}

  static Query translateQuery(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    List<String> names =
        Scala.<Attribute>list(plan.output()).stream().map(Attribute::name).toList();
    PlanTranslator translator = new PlanTranslator();
    LogicalPlan translated = translator.translate(plan);
    return new Query(
        translated, names, translator.maxJoinRows, List.copyOf(translator.plainSubqueries));
  }

  boolean isSecure(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    return parts.isSecure(plan);
  }

  org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plainSubquery(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plain) {
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan whole = selfContained(plain);
    plainSubqueries.add(PlanSource.scan(PlanSource.columnsFor(whole), whole));
    return whole;
  }

  private org.apache.spark.sql.catalyst.plans.logical.LogicalPlan selfContained(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plain) {
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan whole = parts.selfContained(plain);
    Repeatability.require(whole);
    return whole;
  }

  /** The result has new columns, in the places of the plan's own. */
  LogicalPlan translate(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    if (++operators > MAX_OPERATORS) {
      throw new Refusal(
          "Written out, with its views and WITH clauses, the query has more than %d operators."
              .formatted(MAX_OPERATORS),
          "Use each view or WITH clause fewer times, or split the query.");
    }
    maxJoinRows = Math.max(maxJoinRows, JoinHints.rowsOf(plan));
    Optional<ShareTable> table = ShareTableSource.of(plan);
    if (table.isPresent()) {
      return new LogicalPlan.Scan(
          table.get(), PlanSource.columnsFor(plan), table.get().manifest().columns(), null);
    } else if (plan instanceof CommandResult command) {
      return values(command);
    } else if (!isSecure(plan) && !isSorted(plan)) {
      return PlanSource.scan(PlanSource.columnsFor(plan), selfContained(plan));
    } else if (plan instanceof CTERelationRef || TRANSPARENT.contains(plan.nodeName())) {
      return translate(below(plan));
    }
    return operator(plan);
  }

  private org.apache.spark.sql.catalyst.plans.logical.LogicalPlan below(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    if (plan instanceof CTERelationRef reference) {
      return parts.definitionOf(reference);
    }
    return plan instanceof WithCTE with ? with.plan() : plan.children().head();
  }

  /** The order of a plain query is translated too, so that both parties break its ties alike. */
  private boolean isSorted(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    if (plan instanceof Sort sort) {
      return sort.global();
    }
    String kind = plan.nodeName();
    return (plan instanceof CTERelationRef
            || TRANSPARENT.contains(kind)
            || KEEP_ORDER.contains(kind))
        && isSorted(below(plan));
  }

  private LogicalPlan operator(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    if (!isListed(plan)) {
      throw unsupported(plan);
    }
    List<LogicalPlan> inputs = new ArrayList<>();
    Map<ExprId, Column> columns = new HashMap<>();
    for (org.apache.spark.sql.catalyst.plans.logical.LogicalPlan child :
        Scala.<org.apache.spark.sql.catalyst.plans.logical.LogicalPlan>list(plan.children())) {
      inputs.add(translate(child));
      Iterator<Column> translated = inputs.get(inputs.size() - 1).output().iterator();
      Scala.<Attribute>list(child.output())
          .forEach(a -> columns.put(a.exprId(), translated.next()));
    }
    LogicalPlan input = inputs.get(0);
    ExpressionTranslator scope = new ExpressionTranslator(this, columns, node -> Optional.empty());
    if (plan instanceof Filter filter) {
      return new LogicalPlan.Filter(input, scope.translate(filter.condition()));
    } else if (plan instanceof Join join) {
      Expr on = join.condition().isEmpty() ? Literal.TRUE : scope.translate(join.condition().get());
      Kind kind = requireNonNull(JOINS.get(join.joinType().sql()));
      return new LogicalPlan.Join(kind, input, inputs.get(1), on);
    } else if (plan instanceof Aggregate aggregate) {
      return aggregate(aggregate, input, scope);
    } else if (plan instanceof Sort sort) {
      return new LogicalPlan.Sort(
          input, Scala.<SortOrder>list(sort.order()).stream().map(by -> key(by, scope)).toList());
    } else if (plan instanceof GlobalLimit limit) {
      return new LogicalPlan.Limit(input, count(limit.limitExpr()));
    } else if (plan instanceof Offset offset) {
      return new LogicalPlan.Offset(input, count(offset.offsetExpr()));
    }
    return switch (plan.nodeName()) {
      case "Union" -> new LogicalPlan.Union(inputs, PlanSource.columnsFor(plan));
      case "Project" -> project(plan, input, Scala.list(plan.expressions()), scope);
      default -> new LogicalPlan.Distinct(input);
    };
  }

  private static boolean isListed(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    return KEEP_ORDER.contains(plan.nodeName())
        || Set.of("Aggregate", "Distinct", "Union").contains(plan.nodeName())
        || (plan instanceof Join join && JOINS.containsKey(join.joinType().sql()))
        || (plan instanceof Sort sort && sort.global())
        || (plan instanceof Deduplicate some && some.keys().size() == plan.output().size());
  }

  private static Refusal unsupported(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    String what = REFUSED_AS.getOrDefault(plan.nodeName(), "The operator " + plan.nodeName());
    if (plan.nodeName().equals("Window")) {
      Expression call = plan.expressions().head().children().head();
      what = "The window function " + StringUtils.abbreviate(CallSource.textOf(call), 200);
    }
    return new Refusal(what + " cannot run on share tables.", "docs/sql.md lists what does.");
  }

  private static LogicalPlan project(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan,
      LogicalPlan input,
      List<Expression> list,
      ExpressionTranslator scope) {
    List<Expr> values = list.stream().map(scope::translate).toList();
    return new LogicalPlan.Project(input, Assignment.zip(PlanSource.columnsFor(plan), values));
  }

  /** Catalyst's aggregate also computes the expressions around its keys and functions. */
  private LogicalPlan aggregate(Aggregate plan, LogicalPlan input, ExpressionTranslator scope) {
    Map<Expression, Column> computed = new HashMap<>();
    List<Assignment> keys = new ArrayList<>();
    for (Expression key : Scala.<Expression>list(plan.groupingExpressions())) {
      if (!computed.containsKey(key.canonicalized())) {
        Expr value = scope.translate(key);
        keys.add(new Assignment(Column.like(value), value));
        computed.put(key.canonicalized(), keys.get(keys.size() - 1).column());
      }
    }
    List<Measure> measures = new ArrayList<>();
    Function<Expression, Optional<Column>> find =
        node -> {
          if (node instanceof AggregateExpression call
              && !computed.containsKey(node.canonicalized())) {
            measures.add(Measure.of(scope.aggregate(call)));
            computed.put(node.canonicalized(), measures.get(measures.size() - 1).column());
          }
          return Optional.ofNullable(computed.get(node.canonicalized()));
        };
    ExpressionTranslator around = new ExpressionTranslator(this, Map.of(), find);
    List<Expr> values =
        Scala.<Object>list(plan.aggregateExpressions()).stream()
            .map(each -> around.translate((Expression) each))
            .toList();
    return new LogicalPlan.Project(
        new LogicalPlan.Aggregate(input, List.copyOf(keys), List.copyOf(measures), List.of()),
        Assignment.zip(PlanSource.columnsFor(plan), values));
  }

  private static SortKey key(SortOrder order, ExpressionTranslator scope) {
    boolean nullsFirst = order.nullOrdering().equals(NullsFirst$.MODULE$);
    return new SortKey(scope.translate(order.child()), order.isAscending(), nullsFirst);
  }

  /** Spark's analysis has evaluated it already, and found a number. */
  private static long count(Expression constant) {
    return ((Number) constant.eval(null)).longValue();
  }

  private static LogicalPlan values(CommandResult command) {
    List<Column> columns = PlanSource.columnsFor(command);
    CatalystRow view = new CatalystRow(command);
    return new LogicalPlan.Values(
        columns, Scala.<InternalRow>list(command.rows()).stream().map(view::values).toList());
  }
}
