package io.twofold.spark.operators;

import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.operators.stage.StageBuilder;

/** WHERE. What is public in a condition drops public rows, and the rest only marks them. */
record Filters(StageBuilder stages) {
  Relation where(Relation relation, Expr condition) {
    return relation
        .on(relation.rows().where(publicPart(condition)))
        .living(Exprs.and(relation.live(), secretPart(condition)));
  }

  /** What the public columns alone say of a condition: it is true wherever the condition is. */
  Expr publicPart(Expr condition) {
    if (!stages.isSecret(condition)) {
      return condition;
    }
    if (!condition.calls(Exprs.AND, Exprs.OR)) {
      return Literal.TRUE;
    }
    Expr left = publicPart(condition.arguments().get(0));
    Expr right = publicPart(condition.arguments().get(1));
    return condition.calls(Exprs.AND) ? Exprs.and(left, right) : Exprs.or(left, right);
  }

  Expr secretPart(Expr condition) {
    return Exprs.all(Exprs.conjuncts(condition).stream().filter(stages::isSecret).toList());
  }
}
