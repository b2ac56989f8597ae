package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.source.SourceColumn;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.source.SparkRows;
import io.twofold.datasets.value.CanonicalText;
import io.twofold.datasets.value.CellReader;
import io.twofold.datasets.value.SqlType;
import io.twofold.protocols.Refusal;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** A DataFrame, whose columns keep their types. */
public final class FrameInput implements Input {
  private final Dataset<Row> frame;
  private final boolean repeatable;
  private final List<String> notes;

  private record Conversion(String name, SqlType from, SqlType to) implements Serializable {}

  private FrameInput(Dataset<Row> frame, boolean repeatable, List<String> notes) {
    this.frame = frame;
    this.repeatable = repeatable;
    this.notes = notes;
  }

  /** Any DataFrame. It is cached on disk, since a second run might give other rows. */
  public static Input of(Dataset<Row> frame) {
    return new FrameInput(frame, false, List.of());
  }

  /** A plain scan of files, which gives the same rows in the same order each time. */
  static Input ofScan(Dataset<Row> scan, String note) {
    return new FrameInput(scan, true, List.of(note));
  }

  @Override
  public List<String> columnNames() {
    return List.of(frame.columns());
  }

  @Override
  public Source read(List<Wanted> wanted) {
    List<Column> selected = new ArrayList<>();
    List<Conversion> conversions = new ArrayList<>();
    List<SourceColumn> columns = new ArrayList<>();
    for (Wanted column : wanted) {
      SqlType from = typeOf(column);
      SqlType to = column.declared() == null ? from : column.declared();
      selected.add(withoutTimeZone(functions.col("c" + column.index()), from));
      conversions.add(new Conversion(column.name(), from, to));
      columns.add(new SourceColumn(column.name(), to, to.equals(from) ? "" : "from " + from.ddl()));
    }
    String[] names =
        IntStream.range(0, frame.columns().length).mapToObj(i -> "c" + i).toArray(String[]::new);
    Dataset<Row> chosen = frame.toDF(names).select(selected.toArray(Column[]::new));
    Runnable release = () -> {};
    if (!repeatable && chosen.storageLevel().equals(StorageLevel.NONE())) {
      chosen.persist(StorageLevel.DISK_ONLY());
      release = chosen::unpersist;
    }
    SparkRows.Opener<Row> opener = (part, rows) -> cursor(part, rows, conversions);
    return new Source(
        columns, new SparkRows<>(chosen.javaRDD(), opener, release), notes, List.of());
  }

  private SqlType typeOf(Wanted column) {
    DataType type = frame.schema().fields()[column.index()].dataType();
    return SqlType.find(type.equals(DataTypes.NullType) ? "STRING" : type.sql())
        .orElseThrow(
            () ->
                new Refusal(
                    "The column '%s' has the type %s, which cannot be shared."
                        .formatted(column.name(), type.sql()),
                    "Leave it out with --drop, or turn it into columns of plain values first."));
  }

  /** A row's java.sql dates would depend on the zone and calendar of the JVM. */
  private static Column withoutTimeZone(Column column, SqlType type) {
    if (type.kind() == SqlType.Kind.DATE) {
      return functions.unix_date(column);
    }
    return type.kind() == SqlType.Kind.TIMESTAMP ? functions.unix_micros(column) : column;
  }

  private static Cursor cursor(int part, Iterator<Row> rows, List<Conversion> conversions) {
    String place = part == 0 ? "row #" : "row # of partition " + part;
    return new Cursor() {
      private long number;

      @Override
      public @Nullable SourceRow next() {
        if (!rows.hasNext()) {
          return null;
        }
        Row row = rows.next();
        @Nullable Object[] cells = new Object[conversions.size()];
        SourceRow result = new SourceRow(place, ++number, cells);
        for (int i = 0; i < cells.length; i++) {
          cells[i] = row.isNullAt(i) ? null : convert(row.get(i), conversions.get(i), result);
        }
        return result;
      }
    };
  }

  private static Object convert(Object cell, Conversion column, SourceRow row) {
    Object value = valueOf(cell);
    if (column.from().equals(column.to())) {
      return value;
    }
    Object converted =
        CellReader.canonical(column.to()).read(CanonicalText.of(value, column.from()));
    if (converted == null) {
      throw new Refusal(
          "The value at %s, column '%s', is no %s."
              .formatted(row.place(), column.name(), column.to().ddl()),
          "Correct it, or give the column another --type.");
    }
    return converted;
  }

  private static Object valueOf(Object cell) {
    if (cell instanceof String || cell instanceof BigDecimal || cell instanceof Double) {
      return cell;
    } else if (cell instanceof Float single) {
      return single.doubleValue();
    } else if (cell instanceof Boolean truth) {
      return truth ? 1L : 0L;
    } else if (cell instanceof LocalDateTime time) {
      return CanonicalText.micros(time);
    }
    return ((Number) cell).longValue();
  }
}
