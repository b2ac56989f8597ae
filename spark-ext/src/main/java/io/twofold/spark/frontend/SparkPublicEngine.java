package io.twofold.spark.frontend;

import io.twofold.spark.format.PublicFiles;
import io.twofold.spark.format.TableColumn;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.PublicEngine;
import io.twofold.spark.ir.PublicRow;
import io.twofold.spark.ir.ShareTable;
import io.twofold.spark.ir.SortKey;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.shim.CaseClasses;
import io.twofold.spark.shim.Scala;
import io.twofold.spark.storage.Serialized;
import io.twofold.spark.storage.Storage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.InterpretedOrdering;
import org.apache.spark.sql.catalyst.expressions.Literal$;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Runs public plans on plain Spark: at the driver while the rows are few, else on the cluster. */
public final class SparkPublicEngine implements PublicEngine {
  private static final Set<String> KEEP_ORDER =
      Set.of("Project", "Filter", "LogicalRelation", "Range");

  private final SparkSession spark;
  private final CatalystPlans plans;

  SparkPublicEngine(SparkSession spark) {
    this.spark = spark;
    plans = new CatalystPlans(new CatalystExpressions(spark.sessionState().conf()));
  }

  @Override
  public LogicalPlan publicColumns(
      ShareTable table, List<TableColumn> stored, List<Column> output) {
    if (table.manifest().rows() == 0) {
      return new LogicalPlan.Values(output, List.of());
    }
    List<String> fields = new ArrayList<>(List.of(TableManifest.ROW_FIELD));
    stored.forEach(column -> fields.add(column.field()));
    Path folder = new Path(table.folder());
    new PublicFiles(
            new Storage(spark.sparkContext().hadoopConfiguration()), table.manifest(), folder)
        .verify(JavaSparkContext.fromSparkContext(spark.sparkContext()), fields);
    StructType schema = new StructType();
    for (int i = 0; i < fields.size(); i++) {
      schema = schema.add(fields.get(i), SparkTypes.toSpark(output.get(i).type()));
    }
    String noGlob =
        TableManifest.publicFolder(folder).toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    Dataset<Row> files =
        spark.read().options(PublicFiles.READ_OPTIONS).schema(schema).parquet(noGlob);
    LogicalPlan scan = PlanSource.scan(output, files.queryExecution().analyzed());
    return table.manifest().rows() <= FEW_ROWS ? materialize(scan) : scan;
  }

  @Override
  public Counted number(LogicalPlan plan, List<SortKey> order, Column number) {
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan input = plans.of(plan);
    if (input.collectLeaves().forall(LocalRelation.class::isInstance)) {
      Keyed keyed = keyed(plan, order);
      Expression limit = Literal$.MODULE$.apply(FEW_ROWS + 1);
      List<InternalRow> few =
          DriverRows.of(keyed.plan)
              .orElseGet(
                  () -> rowsBySpark(new GlobalLimit(limit, new LocalLimit(limit, keyed.plan))));
      if (few.size() <= FEW_ROWS) {
        return new Counted(ranked(keyed, few, plan, number, false), few.size());
      }
    }
    // A sort samples its input first, so it would compute a join twice.
    KeptRows kept = keep(input);
    int key = keyOfRuns(plan, input, order);
    RowRuns runs = RowRuns.of(kept.rows(), key);
    if (runs.rows() <= FEW_ROWS) {
      LogicalPlan few = local(plan.output(), kept.collect());
      kept.release();
      return number(few, order, number);
    }
    if (key == RowRuns.BY_PARTITION || !runs.inOrder()) {
      KeptRows unsorted = kept;
      kept =
          keep(
              CaseClasses.create(
                  Sort.class,
                  Scala.seq(plans.expressions().order(order)),
                  true,
                  plans.of(scanOf(plan.output(), unsorted.rows()))));
      runs = RowRuns.of(kept.rows(), RowRuns.BY_PARTITION);
      unsorted.release();
    }
    return new Counted(
        scanOf(with(plan.output(), number), runs.numbered(kept.rows())), runs.rows());
  }

  /** The column by which a plan's rows may already be in order, and would be if computed again. */
  private static int keyOfRuns(
      LogicalPlan plan,
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan input,
      List<SortKey> order) {
    boolean byNumber =
        order.size() == 1
            && order.get(0).ascending()
            && order.get(0).value().type().is(SqlType.Kind.BIGINT)
            && !input.exists(node -> !KEEP_ORDER.contains(node.nodeName()));
    return byNumber && order.get(0).value() instanceof Column column
        ? plan.output().indexOf(column)
        : RowRuns.BY_PARTITION;
  }

  private KeptRows keep(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    return KeptRows.of(distributed(execution(plan)), new CatalystRow(plan).types());
  }

  private LogicalPlan scanOf(List<Column> output, JavaRDD<InternalRow> rows) {
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan empty = plans.local(output, List.of());
    Dataset<Row> frame =
        execution(empty).sparkSession().internalCreateDataFrame(rows.rdd(), empty.schema(), false);
    return PlanSource.scan(output, frame.queryExecution().analyzed());
  }

  @Override
  public LogicalPlan denseRank(LogicalPlan plan, List<SortKey> order, Column rank) {
    Keyed keyed = keyed(plan, order);
    return ranked(keyed, rowsOf(keyed.plan), plan, rank, true);
  }

  /** A plan with its sort keys as more columns, and the order of its rows. */
  private record Keyed(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan,
      Comparator<InternalRow> order) {}

  private Keyed keyed(LogicalPlan plan, List<SortKey> order) {
    List<Expr> values = order.stream().map(SortKey::value).toList();
    List<Column> columns = Column.like(values);
    Iterator<Column> next = columns.iterator();
    List<SortKey> byColumn = order.stream().map(key -> key.map(value -> next.next())).toList();
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan keyed =
        plans.of(LogicalPlan.Project.extend(plan, Assignment.zip(columns, values)));
    return new Keyed(
        keyed,
        new InterpretedOrdering(Scala.seq(plans.expressions().order(byColumn)), keyed.output()));
  }

  private LogicalPlan ranked(
      Keyed keyed, List<InternalRow> rows, LogicalPlan plan, Column rank, boolean tiesShare) {
    rows.sort(keyed.order);
    CatalystRow row =
        new CatalystRow(new CatalystRow(keyed.plan).types().subList(0, plan.output().size()));
    List<InternalRow> ranked = new ArrayList<>();
    long number = -1;
    for (int i = 0; i < rows.size(); i++) {
      boolean ties = tiesShare && i > 0 && keyed.order.compare(rows.get(i - 1), rows.get(i)) == 0;
      number += ties ? 0 : 1;
      ranked.add(row.append(rows.get(i), number));
    }
    return local(with(plan.output(), rank), ranked);
  }

  @Override
  public LogicalPlan materialize(LogicalPlan plan) {
    return local(plan.output(), rowsOf(plans.of(plan)));
  }

  @Override
  public List<List<@Nullable Object>> collect(LogicalPlan plan) {
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan query = plans.of(plan);
    return rowsOf(query).stream().map(new CatalystRow(query)::values).toList();
  }

  @Override
  public <T> List<T> scan(LogicalPlan plan, long rows, RowScan<T> scan) {
    if (rows > FEW_ROWS) {
      return Serialized.collect(
          distributed(plan).mapPartitions(part -> List.of(scan.apply(part)).iterator()));
    }
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan query = plans.of(plan);
    return List.of(scan.apply(new CatalystRow(query).view(rowsOf(query).iterator())));
  }

  /** The rows in tasks. They must be used there, since one object serves each partition. */
  public JavaRDD<PublicRow> distributed(LogicalPlan plan) {
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan query = plans.of(plan);
    return distributed(execution(query)).mapPartitions(new CatalystRow(query)::view);
  }

  @Override
  public long peakRows(LogicalPlan plan, long limit) {
    return new PeakRows(this, limit).of(plans.of(plan));
  }

  private LogicalPlan local(List<Column> columns, List<InternalRow> rows) {
    return PlanSource.scan(columns, plans.local(columns, rows));
  }

  private static List<Column> with(List<Column> columns, Column last) {
    return Stream.concat(columns.stream(), Stream.of(last)).toList();
  }

  QueryExecution execution(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    return spark.sessionState().executePlan(plan, CommandExecutionMode.ALL());
  }

  private List<InternalRow> rowsOf(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    return DriverRows.of(plan).orElseGet(() -> rowsBySpark(plan));
  }

  private List<InternalRow> rowsBySpark(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    QueryExecution query = execution(plan);
    if (query.optimizedPlan() instanceof LocalRelation local) {
      return Scala.list(local.data());
    }
    return SQLExecution.withSQLConfPropagated(
        query.sparkSession(),
        () -> new ArrayList<>(Arrays.asList(query.executedPlan().executeCollect())));
  }

  private static JavaRDD<InternalRow> distributed(QueryExecution query) {
    return SQLExecution.withSQLConfPropagated(
        query.sparkSession(), () -> query.toRdd().toJavaRDD());
  }
}
