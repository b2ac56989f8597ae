package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.sql.Truth;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.catalyst.stage.PublicExpressions;
import io.twofold.spark.catalyst.stage.Secret;
import io.twofold.spark.catalyst.stage.Stored;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.InSubquery;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.Inner$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;

/** Filters and joins. What is public in a condition is Spark's work, and the rest marks rows. */
final class Joins {
  static final JoinType INNER = Inner$.MODULE$;

  private final Lowering lowering;
  private final Planner planner;

  Joins(Lowering lowering) {
    this.lowering = lowering;
    this.planner = lowering.planner();
  }

  /** Takes conditions down to the inner joins below, since FROM a, b has its keys in the WHERE. */
  Relation filter(LogicalPlan plan, List<Expression> conditions) {
    for (Expression condition : conditions) {
      if (condition instanceof InSubquery in && isSemiJoin(in, plan)) {
        List<Expression> rest = conditions.stream().filter(other -> !other.equals(in)).toList();
        return other(semiJoin(rest.isEmpty() ? plan : new Filter(Trees.all(rest), plan), in));
      }
    }
    if (plan instanceof Join join
        && join.joinType() instanceof InnerLike
        && Lowering.isSecure(join)) {
      List<Expression> rest = new ArrayList<>(conditions);
      Trees.<Expression>list(join.condition().toList())
          .forEach(c -> rest.addAll(Trees.conjuncts(c)));
      Relation left = filter(join.left(), takeThoseOf(join.left(), rest));
      Relation right = filter(join.right(), takeThoseOf(join.right(), rest));
      return inner(left, right, rest);
    }
    Binder binder = new Binder(lowering, lowering.lower(plan));
    Expression condition = Trees.all(binder.bind(conditions));
    return where(binder.relation(), condition);
  }

  private static boolean isSemiJoin(InSubquery in, LogicalPlan plan) {
    LogicalPlan list = in.query().plan();
    return !in.query().isCorrelated()
        && Lowering.isSecure(list)
        && list.outputSet().intersect(plan.outputSet()).isEmpty();
  }

  private static Join semiJoin(LogicalPlan plan, InSubquery in) {
    LogicalPlan list = in.query().plan();
    List<Expression> equal = new ArrayList<>();
    for (int i = 0; i < in.values().size(); i++) {
      equal.add(new EqualTo(in.values().apply(i), list.output().apply(i)));
    }
    return new Join(plan, list, LeftSemi$.MODULE$, Option.apply(Trees.all(equal)), JoinHint.NONE());
  }

  Relation where(Relation relation, Expression condition) {
    return relation
        .on(relation.carrier().where(publicPart(condition)))
        .living(Trees.and(relation.live(), secretPart(condition)));
  }

  private static List<Expression> takeThoseOf(LogicalPlan side, List<Expression> conditions) {
    List<Expression> taken =
        conditions.stream().filter(c -> c.references().subsetOf(side.outputSet())).toList();
    conditions.removeAll(taken);
    return taken;
  }

  private Relation inner(Relation left, Relation right, List<Expression> conditions) {
    Relation pairs = pairs(left, right);
    Binder binder = new Binder(lowering, pairs);
    Expression condition = Trees.all(binder.bind(conditions));
    Expression secret = secretPart(condition);
    if (!left.summary()
        && !right.summary()
        && !Trees.TRUE.equals(secret)
        && !links(publicPart(condition), left, right)) {
      throw new Refusal(
          "The join on "
              + Trees.sql(secret)
              + " has no public key, and joins of whole tables on secret keys do not run.",
          "Have the owners share the key with --public, or with --pseudonym so that it shows no one's identity.");
    }
    return where(binder.relation(), condition);
  }

  private static boolean links(Expression condition, Relation left, Relation right) {
    return Trees.conjuncts(condition).stream().anyMatch(c -> reads(c, left) && reads(c, right));
  }

  private static boolean reads(Expression condition, Relation side) {
    return Trees.reads(condition, side.carrier().plan().outputSet()::contains);
  }

  private static Relation pairs(Relation left, Relation right) {
    Map<ExprId, Expression> columns = new HashMap<>(left.columns());
    columns.putAll(right.columns());
    return new Relation(
        left.carrier().join(right.carrier(), INNER, Trees.TRUE),
        columns,
        Trees.and(left.live(), right.live()),
        List.of(),
        left.summary() && right.summary(),
        Guard.ofPairs(left.guards(), right.guards()));
  }

  /** An outer, semi or anti join. */
  Relation other(Join join) {
    JoinType type = join.joinType();
    boolean semi = type.equals(LeftSemi$.MODULE$) || type.equals(LeftAnti$.MODULE$);
    boolean keepsLeft = type.equals(LeftOuter$.MODULE$) || type.equals(FullOuter$.MODULE$);
    boolean keepsRight = type.equals(RightOuter$.MODULE$) || type.equals(FullOuter$.MODULE$);
    if (!semi && !keepsLeft && !keepsRight) {
      throw Lowering.unsupported(type.sql() + " JOIN");
    }
    Relation left = lowering.lower(join.left());
    Relation right = lowering.lower(join.right());
    Expression written = join.condition().getOrElse(() -> Trees.TRUE);
    if (written.containsPattern(TreePattern.PLAN_EXPRESSION())) {
      throw Lowering.unsupported("A subquery in the ON of a " + type.sql() + " JOIN");
    }
    Expression condition = new Binder(lowering, pairs(left, right)).bind(written);
    boolean publicMatch =
        !planner.isSecret(condition)
            && !(right.isFiltered() && (keepsLeft || semi))
            && !(left.isFiltered() && keepsRight);
    if (publicMatch && !semi) {
      return padded(type, marked(left, keepsRight), marked(right, keepsLeft), condition);
    }
    // Which rows match is secret: count each row's matches, and keep both outcomes as rows.
    left = left.on(planner.publicRows().numbered(left.carrier()));
    right = right.on(planner.publicRows().numbered(right.carrier()));
    Relation matches = inner(left, right, Trees.conjuncts(written));
    if (semi) {
      Guard.refuseRows(right);
      Expression matched = isMatched(left, matches);
      return where(left, type.equals(LeftSemi$.MODULE$) ? matched : new Not(matched));
    }
    List<Relation> branches = new ArrayList<>(List.of(matches));
    if (keepsLeft) {
      branches.add(unmatched(left, right, matches));
    }
    if (keepsRight) {
      branches.add(unmatched(right, left, matches));
    }
    return Unions.of(
        join, branches.stream().map(b -> new Unions.Branch(b, b.output(join))).toList());
  }

  private Relation unmatched(Relation side, Relation other, Relation matches) {
    Map<ExprId, Expression> columns = new HashMap<>(side.columns());
    other.columns().forEach((id, value) -> columns.put(id, Trees.nullOf(value.dataType())));
    List<Guard> guards = matches.guards().stream().map(guard -> guard.on(side.carrier())).toList();
    return where(side.with(columns).guardedBy(guards), new Not(isMatched(side, matches)));
  }

  /** For each row of a numbered side, whether any of the live pairs has it. */
  private Expression isMatched(Relation side, Relation matches) {
    Carrier.Index index = side.carrier().numbering();
    Carrier pairs = planner.publicRows().numbered(matches.carrier());
    Interval size = Interval.of(0, pairs.numbering().rows());
    Planner.Staged<Planner.Summed<Total>> counted =
        planner.summed(
            pairs,
            new Planner.Groups(index.column(), index.rows(), index.blockRows()),
            "SecureMatch",
            Trees.sql(matches.live()),
            scope -> {
              Bit live = scope.expressions().holds(matches.live());
              Summation sums = new Summation(scope.context(), size, false, live, List.of());
              Total count = sums.count(sums.keep(Bit.TRUE));
              return new Planner.Summed<>(sums.totals(), 1, count);
            });
    Stored counts = new Stored(counted.table(), index.column());
    Total count = counted.built().more();
    return planner.secret(
        "matched",
        DataTypes.BooleanType,
        Secret.of(scope -> Truth.of(scope.totals(counts).read(count).isZero().not())));
  }

  /** A side whose rows may be padding: there its values are NULL. */
  private static Relation marked(Relation side, boolean mayBePadded) {
    if (!mayBePadded) {
      return side;
    }
    Attribute marker = Trees.attribute("present", DataTypes.BooleanType);
    LogicalPlan plan = side.carrier().plan();
    Map<ExprId, Expression> columns = new HashMap<>();
    side.columns()
        .forEach(
            (id, value) -> {
              boolean paddedBySpark = value instanceof Attribute a && plan.outputSet().contains(a);
              Expression none = Trees.nullOf(value.dataType());
              columns.put(id, paddedBySpark ? value : new If(new IsNotNull(marker), value, none));
            });
    LogicalPlan wider = Trees.extend(plan, List.of(Trees.as(Trees.TRUE, marker)));
    return side.on(side.carrier().with(wider)).with(columns);
  }

  /** Where Spark knows which rows match, it pads the others. */
  private static Relation padded(
      JoinType type, Relation left, Relation right, Expression condition) {
    return pairs(left, right)
        .on(left.carrier().join(right.carrier(), type, PublicExpressions.checked(condition)));
  }

  /** What the public columns alone say of a condition: it is true wherever the condition is. */
  private Expression publicPart(Expression condition) {
    if (!planner.isSecret(condition)) {
      return PublicExpressions.checked(condition);
    }
    if (condition instanceof And and) {
      return Trees.and(publicPart(and.left()), publicPart(and.right()));
    }
    if (condition instanceof Or or) {
      Expression left = publicPart(or.left());
      Expression right = publicPart(or.right());
      return Trees.TRUE.equals(left) || Trees.TRUE.equals(right) ? Trees.TRUE : new Or(left, right);
    }
    return Trees.TRUE;
  }

  private Expression secretPart(Expression condition) {
    return Trees.all(Trees.conjuncts(condition).stream().filter(planner::isSecret).toList());
  }
}
