package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.PublicExpressions;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.ScalarSubquery;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;

/** Rewrites an operator's expressions over its input relation, and joins in their subqueries. */
final class Binder {
  private final Lowering lowering;
  private Relation relation;

  Binder(Lowering lowering, Relation relation) {
    this.lowering = lowering;
    this.relation = relation;
  }

  /** The input, with whatever the expressions bound so far have joined to it. */
  Relation relation() {
    return relation;
  }

  List<Expression> bind(List<? extends Expression> expressions) {
    return expressions.stream().map(this::bind).toList();
  }

  Expression bind(Expression expression) {
    PublicExpressions.requireRepeatable(expression);
    return substitute(expression);
  }

  private Expression substitute(Expression expression) {
    if (expression instanceof Attribute column) {
      return relation.column(column);
    }
    if (expression instanceof Alias alias) {
      return substitute(alias.child());
    }
    if (expression instanceof SubqueryExpression subquery) {
      return subquery(subquery);
    }
    return Trees.mapChildren(expression, this::substitute);
  }

  private Expression subquery(SubqueryExpression subquery) {
    if (!subquery.isCorrelated() && !Lowering.isSecure(subquery.plan())) {
      Scans.requireRepeatable(subquery.plan());
      return subquery;
    }
    if (subquery.isCorrelated() || !(subquery instanceof ScalarSubquery)) {
      throw new Refusal(
          "A correlated, EXISTS or NOT IN subquery cannot run on share tables, nor IN outside a WHERE.",
          "Write it as a join on public keys. A subquery that gives one value does run.");
    }
    Relation inner = lowering.lower(subquery.plan());
    Guard.refuseRows(inner);
    Carrier rows = lowering.planner().publicRows().numbered(inner.carrier());
    Expression value = inner.output(subquery.plan()).get(0);
    Expression none = Trees.nullOf(value.dataType());
    if (rows.numbering().rows() > 1 && subquery.plan().maxRows().exists(most -> (Long) most <= 1)) {
      // Which row a LIMIT 1 has kept is secret, and the greatest of one value is that value.
      Grouped only =
          new Grouping(lowering.planner(), rows, inner.live(), List.of())
              .compute(List.of(Trees.aggregate(new Max(value), false, Trees.TRUE)));
      relation = relation.on(relation.carrier().join(only.carrier(), Joins.INNER, Trees.TRUE));
      return only.values().get(0);
    }
    if (rows.numbering().rows() > 1) {
      throw new Refusal(
          "A subquery that stands for one value could give several rows.",
          "Make it an aggregate with no GROUP BY, such as max(...).");
    }
    if (rows.numbering().rows() == 0) {
      return none;
    }
    relation = relation.on(relation.carrier().join(rows, Joins.INNER, Trees.TRUE));
    return inner.isFiltered() ? new If(inner.live(), value, none) : value;
  }
}
