package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.Trees;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;

/** Raised inside an expression; the compiler names the user's own words for it in the refusal. */
final class Unsupported extends RuntimeException {
  static final String USUAL_FIX =
      "docs/sql.md lists what does. Rewrite it, or ask the owner to share its columns with --public.";

  private static final long serialVersionUID = 1L;

  private final String culprit;
  private final String fix;
  private final boolean blamesZonedCast;

  Unsupported(Expression culprit, String fix) {
    this(culprit, fix, false);
  }

  private Unsupported(Expression culprit, String fix, boolean blamesZonedCast) {
    super(null, null, false, false);
    this.blamesZonedCast = blamesZonedCast;
    this.culprit = Trees.sql(culprit);
    this.fix = fix;
  }

  Unsupported(Expression culprit) {
    this(culprit, USUAL_FIX);
  }

  static Unsupported outsideUtc(Expression culprit) {
    return new Unsupported(
        culprit,
        "It does in UTC: set spark.sql.session.timeZone=UTC at both parties.",
        culprit instanceof Cast);
  }

  /** Spark adds casts between dates and timestamps unasked, so their function is named instead. */
  Unsupported leaving(Expression enclosing) {
    return blamesZonedCast && !(enclosing instanceof Cast) ? within(enclosing) : this;
  }

  /** The same, blamed on the expression that Spark rewrote into this one. */
  Unsupported within(Expression written) {
    return new Unsupported(written, fix);
  }

  Refusal refusal() {
    return new Refusal("The expression " + culprit + " cannot run on secret values.", fix);
  }
}
