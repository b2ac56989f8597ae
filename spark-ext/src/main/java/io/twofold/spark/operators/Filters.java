package io.twofold.spark.operators;

import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;

/** WHERE. What is public in a condition drops public rows, and the rest only marks them. */
record Filters(StageBuilder stages) {
  private static final int LEAST_ROWS_TO_STORE = 1 << 12;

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

  /**
   * A condition on numbered rows as a stored bit, for when several stages would each compute it.
   */
  Expr stored(PublicRowPlan rows, Expr condition) {
    if (rows.numbering().slots() < LEAST_ROWS_TO_STORE
        || !stages.isSecret(condition)
        || condition instanceof Column) {
      return condition;
    }
    SharedField bit =
        new FieldSteps(stages)
            .stage(rows, "SecureFilter", circuit -> circuit.write(circuit.holds(condition)))
            .get(0);
    return stages.secretBit("passed", bit, rows.numbering());
  }
}
