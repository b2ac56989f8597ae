package io.twofold.spark.operators;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.sql.Text;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.format.Derivation;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.ResultManifest;
import io.twofold.spark.format.TableColumn;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.expression.PlainValues;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.SecretColumn;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;

/** Reads a share table: its public columns through plain Spark, and its shares in each stage. */
final class ShareScan {
  private ShareScan() {}

  static Relation of(StageBuilder stages, LogicalPlan.Scan scan) {
    TableManifest manifest = scan.table().manifest();
    PublicRowPlan rows = PublicRowPlan.range(manifest.rows(), manifest.blockRows());
    Column row = rows.numbering().column();
    Table shares =
        new Table(
            manifest.name(),
            manifest.rows(),
            manifest.blockRows(),
            manifest.shares(new Path(scan.table().folder())));
    Function<String, Expr> hidden =
        field ->
            manifest
                .derivation()
                .hiddenColumn(field)
                .<Expr>map(
                    column ->
                        stages.secret(
                            field,
                            SqlType.BOOLEAN,
                            secret(new ShareTableRef(shares, row), column, SqlType.BOOLEAN)))
                .orElse(Literal.TRUE);
    Map<Column, Expr> columns = new HashMap<>();
    List<TableColumn> stored = new ArrayList<>();
    List<Column> plain = new ArrayList<>(List.of(row));
    for (int i = 0; i < scan.columns().size(); i++) {
      Column column = scan.columns().get(i);
      TableColumn source = scan.stored().get(i);
      if (source.secret()) {
        SecretColumn secret = secret(new ShareTableRef(shares, row), source, column.type());
        Column own = stages.secret(column.name(), column.type(), secret);
        columns.put(
            column,
            manifest.derivation().narrowings().stream()
                .filter(each -> each.field().equals(source.field()))
                .findAny()
                .map(
                    each ->
                        Contribution.narrowed(
                            own,
                            each.varies().isEmpty() ? Literal.FALSE : hidden.apply(each.varies()),
                            each.indicator()))
                .orElse(own));
      } else {
        stored.add(source);
        plain.add(column);
        columns.put(column, column);
      }
    }
    if (!stored.isEmpty()) {
      rows = rows.with(stages.publicRows().engine().publicColumns(scan.table(), stored, plain));
    }
    if (scan.row() != null) {
      columns.put(scan.row(), row);
    }
    List<Set<Expr>> unique =
        scan.uniqueKeys().stream()
            .map(
                key ->
                    key.stream()
                        .<Expr>map(each -> each.substitute(columns))
                        .collect(Collectors.toSet()))
            .toList();
    passOnErrors(stages, shares, manifest.derivation().errors());
    return new Relation(
        rows, columns, hidden.apply(Derivation.PRESENT_FIELD), List.of(), false, unique);
  }

  /** A table whose own statement failed fails every statement that reads it. */
  private static void passOnErrors(
      StageBuilder stages, Table shares, List<ResultManifest.ErrorBit> errors) {
    if (errors.isEmpty() || shares.rows() == 0) {
      return;
    }
    FieldSteps steps = new FieldSteps(stages);
    PublicRowPlan one = PublicRowPlan.range(1, shares.blockRows());
    SharedField stored = new SharedField(shares, ResultManifest.ERRORS_FIELD, errors.size(), true);
    SharedField first = steps.slice(List.of(stored), 0, one.numbering()).get(0);
    List<SharedField> bits =
        steps.stage(one, "SecureCheck", circuit -> circuit.bits(first).forEach(circuit::write));
    for (int i = 0; i < errors.size(); i++) {
      stages.failWhere(
          bits.get(i),
          "The table %s has no rows, since its statement failed. %s"
              .formatted(shares.name(), errors.get(i).cause()),
          errors.get(i).fix() + " Then make the table anew.");
    }
  }

  private static SecretColumn secret(ShareTableRef source, TableColumn column, SqlType type) {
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
    Function<CircuitBuilder, Value> read =
        circuit -> {
          Int held =
              circuit.integer(
                  source, column.field(), new Interval(column.low(), column.high()), column.bits());
          Function<Flag, Bit> flags =
              flag ->
                  (flag == Flag.NULL ? column.nullable() : column.nonFinite())
                      ? circuit.bit(source, Flag.fieldOf(column.field()), flag.position())
                      : Bit.FALSE;
          if (encoding.kind() == Encoding.Kind.TEXT) {
            return new Text(held, flags.apply(Flag.NULL), List.of(), column.characterBits(), null);
          }
          return listed
              ? new Text(
                  held, flags.apply(Flag.NULL), list.isEmpty() ? List.of(BigInteger.ONE) : list)
              : PlainValues.flagged(Fixed.exact(circuit.context(), held, scale), type, flags);
        };
    SecretColumn.Origin origin =
        encoding.binaryScale() > 0
            ? SecretColumn.Origin.BINARY_COLUMN
            : SecretColumn.Origin.DECIMAL;
    return new SecretColumn(read, origin, listed ? List.of() : list);
  }
}
