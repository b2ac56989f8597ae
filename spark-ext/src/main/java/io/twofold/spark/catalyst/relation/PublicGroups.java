package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.integer.Interval;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.catalyst.stage.PublicExpressions;
import io.twofold.spark.catalyst.stage.PublicRows;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.BoolAnd;
import org.apache.spark.sql.catalyst.expressions.aggregate.BoolOr;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.CountIf;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * The groups that the public keys make, which plain Spark finds.
 *
 * @param rows the input, with the column {@code ofRow}
 * @param ofRow the number of each row's group, or null where there are no public keys
 * @param values the public aggregates, as columns of {@code groups}
 * @param size bounds on the rows in a group
 */
record PublicGroups(
    Carrier rows,
    @Nullable Attribute ofRow,
    Carrier groups,
    List<Attribute> keys,
    List<Attribute> values,
    Interval size) {
  /** Those whose value depends neither on the order of the rows nor on a type's range. */
  private static final Set<Class<?>> REPEATABLE =
      Set.of(Count.class, CountIf.class, Min.class, Max.class, BoolAnd.class, BoolOr.class);

  /** Whether an aggregate is plain Spark's work, since nothing secret bears on it. */
  static boolean canCompute(
      Planner planner, Expression live, List<Expression> keys, AggregateExpression call) {
    boolean rowCount = keys.isEmpty() && call.references().isEmpty() && !call.isDistinct();
    return Trees.TRUE.equals(live)
        && !rowCount
        && keys.stream().noneMatch(planner::isSecret)
        && !planner.isSecret(call)
        && REPEATABLE.contains(call.aggregateFunction().getClass());
  }

  static PublicGroups of(
      Planner planner, Carrier rows, List<Expression> keys, List<AggregateExpression> calls) {
    long count = rows.numbering().rows();
    if (keys.isEmpty() && calls.isEmpty()) {
      Carrier one = Carrier.range(1, BlockTable.BLOCK_ROWS);
      return new PublicGroups(rows, null, one, List.of(), List.of(), Interval.of(count, count));
    }
    boolean sizesAlone = calls.stream().allMatch(PublicGroups::isRowCount);
    return sizesAlone && !keys.isEmpty() && PublicRows.isSmall(rows)
        ? atDriver(planner.publicRows(), rows, keys, calls.size())
        : bySpark(planner, rows, keys, calls);
  }

  private static boolean isRowCount(AggregateExpression call) {
    return call.aggregateFunction() instanceof Count count
        && !call.isDistinct()
        && call.filter().isEmpty()
        && count
            .children()
            .forall(child -> child instanceof Literal literal && literal.value() != null);
  }

  /** For few rows, a sort takes far less time than Spark's jobs would. */
  private static PublicGroups atDriver(
      PublicRows publicRows, Carrier rows, List<Expression> keys, int counts) {
    List<Expression> checked = keys.stream().map(PublicExpressions::checked).toList();
    Attribute ofRow = Trees.attribute("group", DataTypes.LongType);
    Carrier placed =
        publicRows.withPlaces(rows, checked.stream().map(PublicRows::ascending).toList(), ofRow);
    List<Expression> read = Stream.concat(checked.stream(), Stream.of(ofRow)).toList();
    Map<Long, List<InternalRow>> members =
        publicRows.collect(Trees.select(read, placed.plan())).stream()
            .collect(
                Collectors.groupingBy(
                    row -> row.getLong(keys.size()), TreeMap::new, Collectors.toList()));
    List<DataType> types = read.stream().map(Expression::dataType).toList();
    List<Attribute> columns = new ArrayList<>(Trees.columnsFor(read));
    Attribute size = Trees.attribute("size", DataTypes.LongType);
    columns.add(size);
    LogicalPlan groups =
        PublicRows.local(
            columns,
            members.values().stream()
                .map(group -> PublicRows.append(group.get(0), types, group.size()))
                .toList());
    return new PublicGroups(
        placed,
        ofRow,
        Carrier.numbered(
            groups,
            new Carrier.Index(columns.get(keys.size()), members.size(), BlockTable.BLOCK_ROWS)),
        columns.subList(0, keys.size()),
        Collections.nCopies(counts, size),
        Interval.of(1, members.values().stream().mapToLong(List::size).max().orElse(1)));
  }

  private static PublicGroups bySpark(
      Planner planner, Carrier rows, List<Expression> keys, List<AggregateExpression> calls) {
    long count = rows.numbering().rows();
    List<Attribute> ofRows = Trees.columnsFor(keys);
    List<Attribute> ofGroups = Trees.columnsFor(keys);
    List<Attribute> values = Trees.columnsFor(calls);
    Attribute size = Trees.attribute("size", DataTypes.LongType);
    LogicalPlan keyed =
        Trees.extend(
            rows.plan(), Trees.as(keys.stream().map(PublicExpressions::checked).toList(), ofRows));
    List<NamedExpression> columns = Trees.as(ofRows, ofGroups);
    columns.addAll(Trees.as(calls.stream().map(PublicExpressions::checked).toList(), values));
    columns.add(Trees.as(Trees.count(Trees.TRUE, false, Trees.TRUE), size));
    LogicalPlan grouped =
        new Aggregate(Trees.seq(ofRows), Trees.seq(columns), keyed, Option.empty());
    Carrier groups = planner.publicRows().numbered(new Carrier(grouped, ofGroups, null, Set.of()));
    if (keys.isEmpty()) {
      return new PublicGroups(rows, null, groups, ofGroups, values, Interval.of(count, count));
    }
    Attribute ofRow = Trees.attribute("group", DataTypes.LongType);
    List<Attribute> matched = Trees.columnsFor(keys);
    List<NamedExpression> lookup = Trees.as(ofGroups, matched);
    lookup.add(Trees.as(groups.numbering().column(), ofRow));
    LogicalPlan joined =
        new Join(
            keyed,
            new Project(Trees.seq(lookup), groups.plan()),
            Joins.INNER,
            Option.apply(Trees.sameKeys(ofRows, matched)),
            JoinHint.NONE());
    Interval sizes = Interval.of(1, Math.max(1, planner.publicRows().greatest(groups, size)));
    return new PublicGroups(rows.with(joined), ofRow, groups, ofGroups, values, sizes);
  }

  Planner.Groups forSums() {
    return new Planner.Groups(ofRow, groups.numbering().rows(), groups.numbering().blockRows());
  }
}
