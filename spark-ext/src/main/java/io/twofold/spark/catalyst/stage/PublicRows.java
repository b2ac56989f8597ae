package io.twofold.spark.catalyst.stage;

import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier.Index;
import io.twofold.spark.plan.Flow;
import io.twofold.spark.plan.Piece;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Serialized;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.stream.Streams;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Ascending$;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.InterpretedOrdering;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.NullsFirst$;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Distinct;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.immutable.Seq;

/** Runs plain Spark on public columns: at the driver while they are few, else on the cluster. */
public final class PublicRows {
  /** Up to this many rows are kept inside a plan, where later work on them needs no job. */
  public static final int FEW_ROWS = BlockTable.BLOCK_ROWS;

  private final SparkSession spark;

  /** Work on one partition of rows. The row objects may be reused. */
  @FunctionalInterface
  interface Scan<T> extends Serializable {
    Iterator<T> apply(Iterator<InternalRow> rows);
  }

  PublicRows(SparkSession spark) {
    this.spark = spark;
  }

  public static LogicalPlan local(List<Attribute> columns, List<InternalRow> rows) {
    return new LocalRelation(Trees.seq(columns), Trees.seq(rows), false, Option.empty());
  }

  public static SortOrder ascending(Expression key) {
    return new SortOrder(key, Ascending$.MODULE$, NullsFirst$.MODULE$, Trees.seq(List.of()));
  }

  /** The carrier with a numbering; any order will do. */
  public Carrier numbered(Carrier carrier) {
    return carrier.index() != null ? carrier : sorted(carrier, List.of());
  }

  /** The carrier numbered in this order. Its identity breaks ties, so both parties number alike. */
  public Carrier sorted(Carrier carrier, List<SortOrder> order) {
    List<SortOrder> total = new ArrayList<>(order);
    carrier.identity().forEach(column -> total.add(ascending(column)));
    List<Attribute> columns = Trees.list(carrier.plan().output());
    List<DataType> types = columns.stream().map(Attribute::dataType).toList();
    Attribute number = Trees.attribute("row", DataTypes.LongType);
    columns.add(number);
    List<InternalRow> few = sortIfFew(carrier.plan(), total);
    LogicalPlan plan;
    long rows;
    if (few != null) {
      rows = few.size();
      plan =
          local(
              columns,
              IntStream.range(0, few.size()).mapToObj(i -> append(few.get(i), types, i)).toList());
    } else {
      LogicalPlan sorted = new Sort(Trees.seq(total), true, carrier.plan(), Option.empty());
      JavaRDD<InternalRow> all =
          distributed(sorted)
              .zipWithIndex()
              .map(pair -> append(pair._1(), types, pair._2()))
              .persist(StorageLevel.MEMORY_AND_DISK_SER());
      rows = all.count();
      StructType schema = DataTypeUtils.fromAttributes(Trees.seq(columns));
      LogicalPlan stored = spark.internalCreateDataFrame(all.rdd(), schema, false).logicalPlan();
      plan = new Project(Trees.seq(Trees.as(Trees.list(stored.output()), columns)), stored);
    }
    Index index = new Index(number, rows, BlockTable.BLOCK_ROWS);
    return new Carrier(plan, List.of(number), index, carrier.padded());
  }

  private @Nullable List<InternalRow> sortIfFew(LogicalPlan plan, List<SortOrder> order) {
    Keyed keyed = Keyed.of(plan, order);
    Literal limit = new Literal(FEW_ROWS + 1, DataTypes.IntegerType);
    List<InternalRow> rows = collect(new GlobalLimit(limit, new LocalLimit(limit, keyed.plan)));
    if (rows.size() > FEW_ROWS) {
      return null;
    }
    rows.sort(keyed.order);
    return rows;
  }

  /** The same numbered carrier, inside its plan if its rows are few. */
  public Carrier keptIfFew(Carrier carrier) {
    LogicalPlan plan = carrier.plan();
    return carrier.numbering().rows() > FEW_ROWS
        ? carrier
        : carrier.with(local(Trees.list(plan.output()), collect(plan)));
  }

  /**
   * A small carrier with one more column, which counts up from 0 with the key and is equal where
   * that is. Its rows then stand in that order.
   */
  public Carrier withPlaces(Carrier carrier, List<SortOrder> key, Attribute place) {
    List<Attribute> columns = Trees.list(carrier.plan().output());
    List<DataType> types = columns.stream().map(Attribute::dataType).toList();
    Keyed keyed = Keyed.of(carrier.plan(), key);
    List<InternalRow> rows = collect(keyed.plan);
    rows.sort(keyed.order);
    List<InternalRow> placed = new ArrayList<>();
    long number = 0;
    for (int i = 0; i < rows.size(); i++) {
      number += i > 0 && keyed.order.compare(rows.get(i - 1), rows.get(i)) != 0 ? 1 : 0;
      placed.add(append(rows.get(i), types, number));
    }
    columns.add(place);
    return carrier.with(local(columns, placed));
  }

  /** The greatest value in a BIGINT column of a numbered carrier, or 0. */
  public long greatest(Carrier carrier, Attribute column) {
    Scan<Long> scan =
        rows ->
            List.of(Streams.of(rows).mapToLong(row -> row.getLong(0)).max().orElse(0)).iterator();
    return summarise(carrier, List.of(column), scan).stream().reduce(0L, Math::max);
  }

  /** The values other than NULL, in order; none if there are more than so many. */
  List<Object> distinct(Carrier carrier, Expression value, int most) {
    LogicalPlan values = Trees.select(List.of(value), carrier.plan());
    Attribute column = values.output().head();
    LogicalPlan known = new Distinct(new Filter(new IsNotNull(column), values));
    List<InternalRow> rows = sortIfFew(known, List.of(ascending(column)));
    return rows == null || rows.size() > most
        ? List.of()
        : rows.stream().map(row -> InternalRow.copyValue(row.get(0, column.dataType()))).toList();
  }

  /** Whether two rows have the same value, other than NULL, of a row number. */
  public boolean repeats(Carrier carrier, Expression number) {
    if (carrier.identity().size() == 1
        && number.references().forall(carrier.identity()::contains)) {
      return false;
    }
    List<Expression> counts =
        List.of(Trees.count(number, true, Trees.TRUE), Trees.count(number, false, Trees.TRUE));
    Seq<NamedExpression> named = Trees.seq(Trees.as(counts, Trees.columnsFor(counts)));
    InternalRow row =
        collect(new Aggregate(Trees.seq(List.of()), named, carrier.plan(), Option.empty())).get(0);
    return row.getLong(0) != row.getLong(1);
  }

  /** A plan with its sort keys as more columns, and the order of its rows. */
  private record Keyed(LogicalPlan plan, Comparator<InternalRow> order) {
    static Keyed of(LogicalPlan plan, List<SortOrder> order) {
      List<Expression> keys = order.stream().map(SortOrder::child).toList();
      List<Attribute> columns = Trees.columnsFor(keys);
      LogicalPlan keyed = Trees.extend(plan, Trees.as(keys, columns));
      List<SortOrder> byColumn = new ArrayList<>();
      for (int i = 0; i < order.size(); i++) {
        SortOrder key = order.get(i);
        byColumn.add(
            new SortOrder(
                columns.get(i), key.direction(), key.nullOrdering(), Trees.seq(List.of())));
      }
      return new Keyed(keyed, new InterpretedOrdering(Trees.seq(byColumn), keyed.output()));
    }
  }

  /** A copy of the row, with its number as one more column. */
  public static InternalRow append(InternalRow row, List<DataType> types, long number) {
    Object[] values = new Object[types.size() + 1];
    for (int i = 0; i < types.size(); i++) {
      values[i] = row.isNullAt(i) ? null : InternalRow.copyValue(row.get(i, types.get(i)));
    }
    values[types.size()] = number;
    return new GenericInternalRow(values);
  }

  public List<InternalRow> collect(LogicalPlan plan) {
    QueryExecution query = Dataset.ofRows(spark, plan).queryExecution();
    if (query.optimizedPlan() instanceof LocalRelation local) {
      return Trees.list(local.data());
    }
    return SQLExecution.withSQLConfPropagated(
        spark, () -> new ArrayList<>(Arrays.asList(query.executedPlan().executeCollect())));
  }

  /** What the scan gives for each partition of these expressions' values. */
  <T> List<T> summarise(Carrier carrier, List<Expression> expressions, Scan<T> scan) {
    LogicalPlan plan = Trees.select(expressions, carrier.plan());
    return isSmall(carrier)
        ? IteratorUtils.toList(scan.apply(collect(plan).iterator()))
        : Serialized.collect(distributed(plan).mapPartitions(scan::apply));
  }

  Flow pieces(Carrier carrier, List<Expression> expressions, Scan<Piece> scan) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    return isSmall(carrier)
        ? Flow.of(context, summarise(carrier, expressions, scan))
        : Flow.of(
            context,
            distributed(Trees.select(expressions, carrier.plan())).mapPartitions(scan::apply));
  }

  public static boolean isSmall(Carrier carrier) {
    return carrier.numbering().rows() <= FEW_ROWS;
  }

  private JavaRDD<InternalRow> distributed(LogicalPlan plan) {
    return SQLExecution.withSQLConfPropagated(
        spark, () -> Dataset.ofRows(spark, plan).queryExecution().toRdd().toJavaRDD());
  }
}
