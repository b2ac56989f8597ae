package io.twofold.spark.operators;

import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.SortKey;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.stage.PublicRowPlan;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.collections4.ListUtils;

/**
 * What an operator has become. Nothing secret is computed until a stage needs it: columns are
 * expressions over the public rows and the secret columns, and a secret filter only marks rows.
 *
 * @param columns for each column of the logical plan, its expression
 * @param live the secret condition under which one of the public rows is in the relation
 * @param order the order that the query asked for, not yet applied
 * @param summary whether its rows are groups or constants, and not the rows of a whole table
 * @param uniqueKeys sets of expressions in which no two live rows agree, unless one is NULL
 */
record Relation(
    PublicRowPlan rows,
    Map<Column, Expr> columns,
    Expr live,
    List<SortKey> order,
    boolean summary,
    List<Set<Expr>> uniqueKeys) {

  Relation(
      PublicRowPlan rows,
      Map<Column, Expr> columns,
      Expr live,
      List<SortKey> order,
      boolean summary) {
    this(rows, columns, live, order, summary, List.of());
  }

  Relation uniqueIn(List<Set<Expr>> keys) {
    return new Relation(rows, columns, live, order, summary, keys);
  }

  /** The other rows must repeat none of these. */
  Relation on(PublicRowPlan other) {
    return new Relation(other, columns, live, order, summary, uniqueKeys);
  }

  Relation with(Map<Column, Expr> others) {
    return new Relation(rows, others, live, order, summary, uniqueKeys);
  }

  /** With more columns, which are NULL unless a condition holds. */
  Relation beside(Map<Column, Expr> more, Expr condition) {
    Map<Column, Expr> all = new HashMap<>(columns);
    more.forEach((column, value) -> all.put(column, Exprs.nullUnless(condition, value)));
    return with(all);
  }

  /** Whether an expression of the logical plan reads some of its columns, and no others. */
  boolean hasAllOf(Expr value) {
    return !value.isConstant() && columns.keySet().containsAll(value.columns());
  }

  Relation living(Expr condition) {
    return new Relation(rows, columns, condition, order, summary, uniqueKeys);
  }

  Relation ordered(List<SortKey> by) {
    return new Relation(rows, columns, live, by, summary, uniqueKeys);
  }

  /**
   * Less the public text that is not wanted, such as a join's pseudonyms, before any row is kept.
   */
  Relation withoutPublicText(Set<Column> wanted) {
    Set<Column> read = new HashSet<>(rows.identity());
    read.addAll(live.columns());
    order.forEach(key -> read.addAll(key.value().columns()));
    columns.forEach(
        (column, value) -> read.addAll(wanted.contains(column) ? value.columns() : Set.of()));
    List<Column> kept =
        rows.plan().output().stream()
            .filter(
                each ->
                    read.contains(each)
                        || !columns.containsKey(each)
                        || !each.type().is(SqlType.Kind.STRING))
            .toList();
    if (rows.numbered() != null || kept.size() == rows.plan().output().size()) {
      return this;
    }
    Set<Column> dropped = Set.copyOf(ListUtils.removeAll(rows.plan().output(), kept));
    Map<Column, Expr> left = new HashMap<>(columns);
    left.replaceAll(
        (column, value) ->
            Collections.disjoint(value.columns(), dropped) ? value : Literal.nullOf(column.type()));
    return on(rows.with(LogicalPlan.Project.keep(rows.plan(), kept))).with(left);
  }

  boolean isFiltered() {
    return !Exprs.isTrue(live);
  }

  /** An expression of the logical plan, with each column's own expression in its place. */
  Expr inline(Expr expression) {
    return expression.substitute(columns);
  }

  List<Expr> inline(List<? extends Expr> expressions) {
    return expressions.stream().map(this::inline).toList();
  }

  static Map<Column, Expr> named(List<Column> columns, List<? extends Expr> values) {
    return Assignment.valuesOf(Assignment.zip(columns, values));
  }
}
