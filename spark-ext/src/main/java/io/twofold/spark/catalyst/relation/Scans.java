package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.sql.Text;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.ShareTable;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.PlainValues;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Carrier.Index;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.catalyst.stage.PublicExpressions;
import io.twofold.spark.catalyst.stage.PublicRows;
import io.twofold.spark.catalyst.stage.Scope;
import io.twofold.spark.catalyst.stage.Secret;
import io.twofold.spark.catalyst.stage.Stored;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.PublicFiles;
import io.twofold.spark.format.TableColumn;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.plan.Table;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Storage;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.logical.CommandResult;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.ScriptTransformation;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The leaves of a query: share tables, and plain tables that both parties have. */
final class Scans {
  private Scans() {}

  /** Only the columns that the query uses are read. */
  static Relation shared(
      SparkSession spark,
      Planner planner,
      ShareTable table,
      int place,
      LogicalPlan scan,
      Set<ExprId> used) {
    TableManifest manifest = table.manifest();
    List<Attribute> output = Trees.list(scan.output());
    StructType stored = new StructType().add(TableManifest.ROW_FIELD, DataTypes.LongType);
    Map<ExprId, Expression> columns = new HashMap<>();
    List<Attribute> plain = new ArrayList<>(List.of(Trees.attribute("row", DataTypes.LongType)));
    for (int i = 0; i < output.size(); i++) {
      TableColumn column = manifest.columns().get(i);
      if (!column.secret() && used.contains(output.get(i).exprId())) {
        stored = stored.add(column.field(), output.get(i).dataType());
        plain.add(Trees.attribute(column.name(), output.get(i).dataType()));
        columns.put(output.get(i).exprId(), plain.get(plain.size() - 1));
      }
    }
    Index index = new Index(plain.get(0), manifest.rows(), manifest.blockRows());
    Carrier carrier = Carrier.range(manifest.rows(), manifest.blockRows());
    if (plain.size() > 1) {
      carrier = Carrier.numbered(publicColumns(spark, planner, table, stored, plain), index);
    }
    Table shares =
        new Table(
            manifest.name(),
            manifest.rows(),
            manifest.blockRows(),
            manifest.shares(table.folder()));
    Stored source = new Stored(shares, carrier.numbering().column());
    for (int i = 0; i < output.size(); i++) {
      TableColumn column = manifest.columns().get(i);
      DataType type = output.get(i).dataType();
      if (column.secret()) {
        columns.put(
            output.get(i).exprId(),
            planner.secret(column.name(), type, secret(source, column, type)));
      }
      columns.putIfAbsent(output.get(i).exprId(), Trees.attribute(column.name(), type));
    }
    return new Relation(
        carrier, columns, Trees.TRUE, List.of(), false, Guard.of(manifest, place, source.row()));
  }

  private static LogicalPlan publicColumns(
      SparkSession spark,
      Planner planner,
      ShareTable table,
      StructType schema,
      List<Attribute> columns) {
    long rows = table.manifest().rows();
    if (rows == 0) {
      return PublicRows.local(columns, List.of());
    }
    Path folder = TableManifest.publicFolder(table.folder());
    String literal = folder.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    new PublicFiles(
            new Storage(spark.sparkContext().hadoopConfiguration()),
            table.manifest(),
            table.folder())
        .verify(
            JavaSparkContext.fromSparkContext(spark.sparkContext()), List.of(schema.fieldNames()));
    LogicalPlan files =
        spark
            .read()
            .options(PublicFiles.READ_OPTIONS)
            .schema(schema)
            .parquet(literal)
            .logicalPlan();
    LogicalPlan plan = new Project(Trees.seq(Trees.as(Trees.list(files.output()), columns)), files);
    return rows <= PublicRows.FEW_ROWS
        ? PublicRows.local(columns, planner.publicRows().collect(plan))
        : plan;
  }

  private static Secret secret(Stored source, TableColumn column, DataType type) {
    Encoding encoding = column.encoding();
    boolean listed = encoding.kind() == Encoding.Kind.CATEGORY;
    List<BigInteger> list =
        encoding.categories().stream()
            .map(
                c ->
                    listed
                        ? Encoding.fromText(c.getBytes(StandardCharsets.UTF_8))
                        : new BigInteger(c))
            .toList();
    Scale scale =
        Scale.decimal(encoding.decimalScale()).times(Scale.binary(encoding.binaryScale()));
    Function<Scope, Value> read =
        scope -> {
          Int held =
              scope.integer(
                  source, column.field(), new Interval(column.low(), column.high()), column.bits());
          Function<Flag, Bit> flags =
              flag ->
                  (flag == Flag.NULL ? column.nullable() : column.nonFinite())
                      ? scope.bit(source, Flag.fieldOf(column.field()), flag.position())
                      : Bit.FALSE;
          return listed
              ? new Text(
                  held, flags.apply(Flag.NULL), list.isEmpty() ? List.of(BigInteger.ONE) : list)
              : PlainValues.flagged(Fixed.exact(scope.context(), held, scale), type, flags);
        };
    Secret.Origin origin =
        encoding.binaryScale() > 0 ? Secret.Origin.BINARY_COLUMN : Secret.Origin.DECIMAL;
    return new Secret(read, origin, listed ? List.of() : list);
  }

  /** Equal rows need no order among themselves, so all its columns are a plain plan's identity. */
  static Relation plain(Planner planner, LogicalPlan plan) {
    List<Attribute> output = Trees.list(plan.output());
    List<Attribute> columns =
        output.stream().map(a -> Trees.attribute(a.name(), a.dataType())).toList();
    Carrier carrier;
    if (plan instanceof CommandResult command) {
      Attribute place = Trees.attribute("row", DataTypes.LongType);
      List<InternalRow> rows = Trees.list(command.rows());
      List<DataType> types = output.stream().map(Attribute::dataType).toList();
      carrier =
          Carrier.numbered(
              PublicRows.local(
                  Stream.concat(columns.stream(), Stream.of(place)).toList(),
                  IntStream.range(0, rows.size())
                      .mapToObj(i -> PublicRows.append(rows.get(i), types, i))
                      .toList()),
              new Index(place, rows.size(), BlockTable.BLOCK_ROWS));
    } else {
      requireRepeatable(plan);
      LogicalPlan renamed = new Project(Trees.seq(Trees.as(output, columns)), plan);
      carrier = planner.publicRows().numbered(new Carrier(renamed, columns, null, Set.of()));
    }
    // A command's rows stand in an order that means something.
    List<SortOrder> order =
        plan instanceof CommandResult
            ? List.of(PublicRows.ascending(carrier.numbering().column()))
            : List.of();
    return new Relation(carrier, Relation.named(plan, columns), Trees.TRUE, order, true, List.of());
  }

  static void requireRepeatable(LogicalPlan plan) {
    if (plan instanceof ScriptTransformation) {
      throw new Refusal("A party does not run the commands of TRANSFORM.", "Write it in SQL.");
    }
    Trees.<Expression>list(plan.expressions()).forEach(PublicExpressions::requireRepeatable);
    Trees.<LogicalPlan>list(plan.children()).forEach(Scans::requireRepeatable);
    Trees.<LogicalPlan>list(plan.subqueries()).forEach(Scans::requireRepeatable);
  }
}
