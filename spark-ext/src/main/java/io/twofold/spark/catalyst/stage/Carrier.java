package io.twofold.spark.catalyst.stage;

import io.twofold.spark.catalyst.Trees;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Range$;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * The public side of a relation: a plain Spark plan with a row for each row that could be in it. It
 * holds the public columns and, in place of shares, the numbers of the rows that hold them.
 *
 * @param identity columns that tell its rows apart, and order them alike at both parties
 * @param index a numbering of exactly these rows, if one is at hand
 * @param padded the row numbers that an outer join or a union may have left NULL
 */
public record Carrier(
    LogicalPlan plan, List<Attribute> identity, @Nullable Index index, Set<ExprId> padded) {

  /** A column that numbers rows from 0, and how tables in that order are cut into blocks. */
  public record Index(Attribute column, long rows, int blockRows) {}

  public static Carrier numbered(LogicalPlan plan, Index index) {
    return new Carrier(plan, List.of(index.column()), index, Set.of());
  }

  /** The rows 0 up to {@code rows}, with no other column. */
  public static Carrier range(long rows, int blockRows) {
    Attribute number = Trees.attribute("row", DataTypes.LongType);
    Index index = new Index(number, rows, blockRows);
    if (rows <= PublicRows.FEW_ROWS) {
      List<InternalRow> all =
          LongStream.range(0, rows)
              .<InternalRow>mapToObj(n -> new GenericInternalRow(new Object[] {n}))
              .toList();
      return numbered(PublicRows.local(List.of(number), all), index);
    }
    LogicalPlan range = Range$.MODULE$.apply(0, rows, 1, (int) Math.min(256, (rows >>> 20) + 1));
    return numbered(
        new Project(Trees.seq(List.of(Trees.as(range.output().head(), number))), range), index);
  }

  /** The same rows with more columns. */
  public Carrier with(LogicalPlan wider) {
    return new Carrier(wider, identity, index, padded);
  }

  public Carrier where(Expression publicCondition) {
    return Trees.TRUE.equals(publicCondition)
        ? this
        : new Carrier(new Filter(publicCondition, plan), identity, null, padded);
  }

  public Carrier join(Carrier right, JoinType type, Expression publicCondition) {
    LogicalPlan joined =
        new Join(plan, right.plan, type, Option.apply(publicCondition), JoinHint.NONE());
    Set<ExprId> nullable = new HashSet<>(padded);
    nullable.addAll(right.padded);
    if (type.equals(LeftOuter$.MODULE$) || type.equals(FullOuter$.MODULE$)) {
      nullable.addAll(right.columnIds());
    }
    if (type.equals(RightOuter$.MODULE$) || type.equals(FullOuter$.MODULE$)) {
      nullable.addAll(columnIds());
    }
    boolean sameRows =
        right.index != null
            && right.index.rows == 1
            && Trees.TRUE.equals(publicCondition)
            && type instanceof InnerLike;
    List<Attribute> both = Stream.concat(identity.stream(), right.identity.stream()).toList();
    return new Carrier(joined, sameRows ? identity : both, sameRows ? index : null, nullable);
  }

  public List<ExprId> columnIds() {
    return Trees.<Attribute>list(plan.output()).stream().map(Attribute::exprId).toList();
  }

  /** The numbering, which {@link PublicRows#numbered} has made sure of. */
  public Index numbering() {
    return Objects.requireNonNull(index);
  }
}
