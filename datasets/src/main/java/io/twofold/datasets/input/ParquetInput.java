package io.twofold.datasets.input;

import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.LocalRows;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.source.SourceColumn;
import io.twofold.datasets.source.SparkRows;
import io.twofold.datasets.source.Split;
import io.twofold.datasets.value.CellReader;
import io.twofold.datasets.value.ColumnType;
import io.twofold.datasets.value.SpelledDate;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Parquet files. Spark reads them where it can. One column of a type that Spark lacks, such as
 * pandas' nanoseconds, stops its whole scan, and Parquet's own reader then takes over.
 */
final class ParquetInput implements Input {
  private static final String NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

  private final SparkSession spark;
  private final SerializableConfiguration hadoop;
  private final List<Footer> footers = new ArrayList<>();
  private final Map<String, Type> fields = new LinkedHashMap<>();

  /** The values of each column that folders such as year=2024 give. */
  private final Map<String, List<String>> folderColumns = new LinkedHashMap<>();

  private record Footer(InputFile file, List<Long> groupRows, Map<String, String> folders) {}

  private ParquetInput(SparkSession spark, Path root, List<InputFile> files) throws IOException {
    this.spark = spark;
    hadoop = new SerializableConfiguration(spark.sparkContext().hadoopConfiguration());
    for (InputFile file : files) {
      try (ParquetFileReader reader = ParquetSplit.openFile(file, hadoop.value())) {
        reader.getFileMetaData().getSchema().getFields().forEach(field -> merge(field, file));
        List<Long> rows = reader.getRowGroups().stream().map(BlockMetaData::getRowCount).toList();
        footers.add(new Footer(file, rows, folders(root, file.path())));
      }
    }
    for (Footer footer : footers) {
      footer
          .folders()
          .forEach(
              (name, value) ->
                  folderColumns.computeIfAbsent(name, none -> new ArrayList<>()).add(value));
    }
    folderColumns.keySet().removeAll(fields.keySet());
  }

  static Input open(SparkSession spark, Storage storage, Path path, List<InputFile> files) {
    String location = path.toString();
    String literal =
        storage.exists(path) ? location.replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0") : location;
    try {
      Dataset<Row> scan = spark.read().option("mergeSchema", true).parquet(literal);
      // Some versions of Spark name a TIME column, and then cannot scan it.
      if (Stream.of(scan.schema().fields()).noneMatch(f -> FrameInput.isTimeOfDay(f.dataType()))) {
        return FrameInput.ofScan(scan, "Parquet");
      }
    } catch (Exception bySpark) {
      return withoutSpark(spark, path, files);
    }
    return withoutSpark(spark, path, files);
  }

  private static Input withoutSpark(SparkSession spark, Path path, List<InputFile> files) {
    try {
      return new ParquetInput(spark, path, files);
    } catch (Refusal refusal) {
      throw refusal;
    } catch (IOException | RuntimeException e) {
      Refusal refusal =
          new Refusal(
              Storage.show(path) + " cannot be read as one Parquet table.",
              "Check that its files are whole; --verbose says more.");
      refusal.initCause(e);
      throw refusal;
    }
  }

  @Override
  public List<String> columnNames() {
    return Stream.concat(fields.keySet().stream(), folderColumns.keySet().stream()).toList();
  }

  @Override
  public Source read(List<Wanted> wanted) {
    List<SourceColumn> stored = wanted.stream().map(column -> describe(column.name())).toList();
    List<String> names = wanted.stream().map(Wanted::name).toList();
    List<Split> splits = new ArrayList<>();
    for (Footer footer : footers) {
      Map<String, Object> folderValues = new HashMap<>();
      for (SourceColumn column : stored) {
        String text = footer.folders().get(column.name());
        if (text != null && !text.equals(NULL_FOLDER)) {
          folderValues.put(column.name(), CellReader.canonical(column.type()).read(text));
        }
      }
      long firstRow = 0;
      for (int group = 0; group < footer.groupRows().size(); group++) {
        if (footer.groupRows().get(group) > 0) {
          splits.add(new ParquetSplit(hadoop, footer.file(), group, firstRow, names, folderValues));
        }
        firstRow += footer.groupRows().get(group);
      }
    }
    Rows rows = splits.isEmpty() ? new LocalRows(splits) : SparkRows.of(spark, splits);
    return TypedRows.source(wanted, stored, rows, splits.size(), List.of("Parquet"));
  }

  private SourceColumn describe(String name) {
    Type field = fields.get(name);
    if (field == null) {
      return new SourceColumn(
          name, folderType(Objects.requireNonNull(folderColumns.get(name))), "");
    }
    ParquetColumn column = ParquetColumn.of(field);
    if (column == null) {
      throw FrameInput.cannotShare(name, show(field));
    }
    return new SourceColumn(name, column.type(), column.remark());
  }

  /** The first type that is not Parquet's own for a column of NULLs stands. */
  private void merge(Type field, InputFile file) {
    Type known = fields.get(field.getName());
    if (known == null || isAllNull(known)) {
      fields.put(field.getName(), field);
    } else if (!isAllNull(field) && !sqlType(known).equals(sqlType(field))) {
      throw new Refusal(
          "The column '%s' is a %s in %s, and a %s in a file before it."
              .formatted(field.getName(), sqlType(field), file.name(), sqlType(known)),
          "Write the files again with one type, or share them as separate tables.");
    }
  }

  private static boolean isAllNull(Type field) {
    return String.valueOf(field.getLogicalTypeAnnotation()).equals("UNKNOWN");
  }

  private static String sqlType(Type field) {
    ParquetColumn column = ParquetColumn.of(field);
    return column == null ? show(field) : column.type().ddl();
  }

  private static String show(Type field) {
    if (field.getLogicalTypeAnnotation() != null) {
      return field.getLogicalTypeAnnotation().toString();
    }
    return field.isRepetition(Type.Repetition.REPEATED)
        ? "LIST"
        : field.isPrimitive() ? "BINARY" : "STRUCT";
  }

  /** Text, unless every value is an integer or every one a date, spelled in the one plain way. */
  private static ColumnType folderType(List<String> values) {
    List<String> known = values.stream().filter(value -> !value.equals(NULL_FOLDER)).toList();
    CellReader dates = CellReader.canonical(ColumnType.of(ColumnType.Kind.DATE));
    if (known.stream().allMatch(value -> value.matches("0|-?[1-9]\\d{0,17}"))) {
      return ColumnType.parse(known.stream().allMatch(v -> v.length() < 10) ? "INT" : "BIGINT");
    }
    return known.stream().allMatch(v -> SpelledDate.startsAsIso(v) && dates.read(v) != null)
        ? dates.type()
        : ColumnType.of(ColumnType.Kind.STRING);
  }

  /** As in Spark, only the folders below the one that was named count. */
  private static Map<String, String> folders(Path root, Path file) {
    Map<String, String> values = new LinkedHashMap<>();
    String[] parts = file.toUri().getPath().split("/", -1);
    for (int i = root.depth() + 1; i < parts.length - 1; i++) {
      int at = parts[i].indexOf('=');
      if (at > 0) {
        values.put(unescape(parts[i].substring(0, at)), unescape(parts[i].substring(at + 1)));
      }
    }
    return values;
  }

  private static String unescape(String text) {
    String escaped = text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B");
    return URLDecoder.decode(escaped, StandardCharsets.UTF_8);
  }
}
