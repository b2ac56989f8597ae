package io.twofold.spark.catalyst;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.CommonExpressionDef;
import org.apache.spark.sql.catalyst.expressions.CommonExpressionRef;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.RuntimeReplaceable;
import org.apache.spark.sql.catalyst.expressions.With;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.util.package$;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import scala.Option;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Catalyst's trees from Java, which has neither Scala's collections nor its default arguments. */
public final class Trees {
  public static final Literal TRUE = new Literal(true, DataTypes.BooleanType);

  private Trees() {}

  public static <T> Seq<T> seq(List<? extends T> items) {
    return CollectionConverters.asScala(new ArrayList<T>(items)).toList();
  }

  public static <T> List<T> list(scala.collection.Iterable<? extends T> items) {
    return new ArrayList<>(CollectionConverters.asJavaCollection(items));
  }

  /** A new column. All are nullable, since an outer join may come later. */
  public static Attribute attribute(String name, DataType type) {
    return new AttributeReference(
        name, type, true, Metadata.empty(), NamedExpression.newExprId(), seq(List.of()));
  }

  public static Alias alias(Expression child, String name, ExprId id) {
    return new Alias(child, name, id, seq(List.of()), Option.empty(), seq(List.of()));
  }

  public static Alias as(Expression child, Attribute column) {
    return alias(child, column.name(), column.exprId());
  }

  /** Each expression as the column at the same place. */
  public static List<NamedExpression> as(
      List<? extends Expression> expressions, List<Attribute> columns) {
    List<NamedExpression> named = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      named.add(as(expressions.get(i), columns.get(i)));
    }
    return named;
  }

  /** A new column for each expression. */
  public static List<Attribute> columnsFor(List<? extends Expression> expressions) {
    return expressions.stream().map(each -> attribute("public", each.dataType())).toList();
  }

  public static LogicalPlan select(List<? extends Expression> expressions, LogicalPlan from) {
    return new Project(seq(as(expressions, columnsFor(expressions))), from);
  }

  /** The plan with more columns. */
  public static LogicalPlan extend(LogicalPlan plan, List<NamedExpression> more) {
    List<NamedExpression> all = list(plan.output());
    all.addAll(more);
    return new Project(seq(all), plan);
  }

  public static Literal literal(long value) {
    return new Literal(value, DataTypes.LongType);
  }

  public static Literal nullOf(DataType type) {
    return new Literal(null, type);
  }

  public static Expression and(Expression left, Expression right) {
    if (TRUE.equals(left) || TRUE.equals(right)) {
      return TRUE.equals(left) ? right : left;
    }
    return new And(left, right);
  }

  public static Expression all(List<Expression> conditions) {
    return conditions.stream().reduce(TRUE, Trees::and);
  }

  /** Whether two lists of keys are equal, with NULL equal to NULL. */
  public static Expression sameKeys(
      List<? extends Expression> left, List<? extends Expression> right) {
    return all(
        IntStream.range(0, left.size())
            .<Expression>mapToObj(i -> new EqualNullSafe(left.get(i), right.get(i)))
            .toList());
  }

  public static AggregateExpression aggregate(
      AggregateFunction function, boolean distinct, Expression filter) {
    return function.toAggregateExpression(
        distinct, TRUE.equals(filter) ? Option.empty() : Option.apply(filter));
  }

  public static AggregateExpression count(Expression value, boolean distinct, Expression filter) {
    return aggregate(new Count(seq(List.of(value))), distinct, filter);
  }

  /**
   * The expression in the terms that Spark evaluates, with no shorthand and no local definition.
   */
  public static Expression expanded(Expression expression) {
    if (expression instanceof RuntimeReplaceable replaceable) {
      return expanded(replaceable.replacement());
    }
    return expression instanceof With with
        ? expanded(inlined(with))
        : mapChildren(expression, Trees::expanded);
  }

  public static Expression inlined(With with) {
    return inline(with.child(), list(with.defs()));
  }

  private static Expression inline(Expression expression, List<CommonExpressionDef> definitions) {
    if (expression instanceof CommonExpressionRef reference) {
      return definitions.stream()
          .filter(definition -> definition.id().equals(reference.id()))
          .map(CommonExpressionDef::child)
          .findFirst()
          .orElse(expression);
    }
    return mapChildren(expression, child -> inline(child, definitions));
  }

  public static List<Expression> conjuncts(Expression condition) {
    if (condition instanceof And and) {
      List<Expression> both = new ArrayList<>(conjuncts(and.left()));
      both.addAll(conjuncts(and.right()));
      return both;
    }
    return TRUE.equals(condition) ? List.of() : List.of(condition);
  }

  public static Expression mapChildren(Expression parent, UnaryOperator<Expression> change) {
    return parent.mapChildren(change::apply);
  }

  /** Whether any column that the expression reads passes the test. */
  public static boolean reads(Expression expression, Predicate<Attribute> test) {
    return expression.references().exists(test::test);
  }

  /** The expression as a user would write it, cut to fit a line. */
  public static String sql(Expression expression) {
    return StringUtils.abbreviate(package$.MODULE$.toPrettySQL(expression, false), 200);
  }
}
