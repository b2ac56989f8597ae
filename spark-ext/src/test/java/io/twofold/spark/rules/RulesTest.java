package io.twofold.spark.rules;

import static io.twofold.spark.rules.Plans.column;
import static io.twofold.spark.rules.Plans.count;
import static io.twofold.spark.rules.Plans.positive;
import static io.twofold.spark.rules.Plans.scan;
import static io.twofold.spark.rules.Plans.shape;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Refusal;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Distinct;
import io.twofold.spark.ir.LogicalPlan.Filter;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.LogicalPlan.Project;
import io.twofold.spark.ir.LogicalPlan.Union;
import io.twofold.spark.ir.Subquery;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The shape that each rule gives, and what each validator catches. */
class RulesTest {
  private final LogicalPlan a = scan("a", 0, "k", "x");
  private final LogicalPlan b = scan("b", 0, "j", "y");
  private final LogicalPlan guarded = scan("g", 5, "i", "z");
  private final Expr sameKey = Exprs.equal(column(a, "k"), column(b, "j"));

  @Test
  void filtersGoToTheLowestInnerJoinOrSide() {
    LogicalPlan crossed = new Join(Join.Kind.INNER, a, b, Literal.TRUE);
    LogicalPlan plan = Filter.of(crossed, List.of(positive(b, "y"), sameKey, positive(a, "x")));
    assertThat(shape(new PushFiltersIntoJoins().apply(plan)))
        .isEqualTo(
            """
            Join INNER [k = j]
              Filter [x > 0]
                Scan [k] [x]
              Filter [y > 0]
                Scan [j] [y]
            """);
  }

  @Test
  void aTableWithNoKeyToThoseBeforeItWaits() {
    LogicalPlan c = scan("c", 0, "m", "n");
    LogicalPlan crossed =
        new Join(Join.Kind.INNER, new Join(Join.Kind.INNER, a, c, Literal.TRUE), b, Literal.TRUE);
    LogicalPlan plan =
        Filter.of(crossed, List.of(sameKey, Exprs.equal(column(c, "m"), column(b, "y"))));
    assertThat(shape(new PushFiltersIntoJoins().apply(new AvoidCrossJoins().apply(plan))))
        .isEqualTo(
            """
            Project [k] [x] [m] [n] [j] [y]
              Join INNER [m = y]
                Join INNER [k = j]
                  Scan [k] [x]
                  Scan [j] [y]
                Scan [m] [n]
            """);
  }

  @Test
  void anEqualityThatEveryBranchOfAnOrHasBecomesAKey() {
    Expr either =
        Exprs.or(Exprs.and(sameKey, positive(a, "x")), Exprs.and(positive(b, "y"), sameKey));
    assertThat(new FactorOutOfOr().apply(new Join(Join.Kind.LEFT, a, b, either)).expressions())
        .containsExactly(Exprs.and(sameKey, Exprs.or(positive(a, "x"), positive(b, "y"))));
    LogicalPlan partly = new Join(Join.Kind.LEFT, a, b, Exprs.or(sameKey, positive(b, "y")));
    assertThat(new FactorOutOfOr().apply(partly)).isEqualTo(partly);
  }

  @Test
  void filtersStayAboveAnOuterJoin() {
    LogicalPlan plan = new Filter(new Join(Join.Kind.LEFT, a, b, sameKey), positive(b, "y"));
    assertThat(new PushFiltersIntoJoins().apply(plan)).isEqualTo(plan);
  }

  @Test
  void aRequiredInSubqueryBecomesASemiJoinAboveTheOtherConditions() {
    Expr in =
        new Subquery.In(
            List.of(column(a, "k")), Project.keep(b, List.of(column(b, "j"))), "k IN (...)");
    assertThat(shape(new InSubqueryToSemiJoin().apply(Filter.of(a, List.of(in, positive(a, "x"))))))
        .isEqualTo(
            """
            Join SEMI [k = j]
              Filter [x > 0]
                Scan [k] [x]
              Project [j]
                Scan [j] [y]
            """);
    assertThatThrownBy(() -> Rules.apply(new Filter(a, Exprs.not(in))))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("k IN (...)");
  }

  @Test
  void aScalarSubqueryIsJoinedOnceHoweverOftenItIsRead() {
    Expr total = new Subquery.Scalar(count(b, "y"), "(...)");
    LogicalPlan plan = new Filter(a, Exprs.equal(column(a, "x"), Exprs.add(total, total)));
    assertThat(shape(new ScalarSubqueryToJoin().apply(plan)))
        .isEqualTo(
            """
            Project [k] [x]
              Filter [x = add(count(y), count(y))]
                Join SINGLE
                  Scan [k] [x]
                  Aggregate [y]
                    Scan [j] [y]
            """);
  }

  @Test
  void distinctGroupsByEveryColumn() {
    assertThat(shape(new DistinctToAggregate().apply(new Distinct(a))))
        .isEqualTo("Aggregate [k] [x]\n  Scan [k] [x]\n");
  }

  @Test
  void protectedRowNumbersTravelToTheFirstAggregate() {
    LogicalPlan union = new Union(List.of(guarded, a), Column.like(guarded.output()));
    assertThat(shape(new MinGroupRule().apply(count(count(union, "z"), "count(z)"))))
        .isEqualTo(
            """
            Aggregate [count(z)]
              Aggregate [z] [rows of g] at least 5
                Union
                  Project [i] [z] [rows of g]
                    Project [i] [z] [add(row, 0)]
                      Scan [i] [z] [row]
                  Project [k] [x] [NULL]
                    Scan [k] [x]
            """);
    assertThatThrownBy(() -> new MinGroupRule().apply(union))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("--min-group 5");
  }

  @Test
  void unreadColumnsGoFromScansProjectionsAndUnions() {
    LogicalPlan union =
        new Union(List.of(new Filter(a, positive(a, "k")), b), Column.like(a.output()));
    assertThat(shape(new PruneColumns().apply(count(union, "x"))))
        .isEqualTo(
            """
            Aggregate [x]
              Union
                Project [x]
                  Filter [k > 0]
                    Scan [k] [x]
                Scan [y]
            """);
  }

  @Test
  void theTypeValidatorCatchesAMissingColumnAndAWrongType() {
    TypeValidator.validate(new Filter(a, positive(a, "x")));
    Map.of(
            new Filter(a, positive(b, "y")), "reads a column that it lacks",
            new Filter(a, column(a, "x")), "has a BIGINT in place of a BOOLEAN",
            new Join(Join.Kind.INNER, a, a, Literal.TRUE), "gives a column twice",
            new Union(List.of(a, count(b, "y")), a.output()), "unlike widths")
        .forEach(
            (plan, fault) ->
                assertThatThrownBy(() -> TypeValidator.validate(plan))
                    .isInstanceOf(Failure.class)
                    .hasMessageContaining(fault));
  }

  @Test
  void theMinGroupValidatorCatchesAnAggregateThatCountsNoRows() {
    MinGroupValidator.validate(new MinGroupRule().apply(count(guarded, "z")));
    assertThatThrownBy(() -> MinGroupValidator.validate(count(guarded, "z")))
        .hasMessageContaining("pass no --min-group");
  }
}
