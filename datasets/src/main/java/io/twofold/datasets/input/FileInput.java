package io.twofold.datasets.input;

import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.LocalRows;
import io.twofold.datasets.source.RowStep;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.SparkRows;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Opens a file, a folder or a glob by what its bytes say that it is. */
public final class FileInput {
  /** Up to here, one thread is done before Spark would have started. */
  private static final long LOCAL_BYTES = 4 * InputFile.SPLIT_BYTES;

  private static final String OLD_OFFICE = "\u00d0\u00cf\u0011\u00e0";
  private static final Pattern JSON_START =
      Pattern.compile("(\u00ef\u00bb\u00bf)?\\s*((\\[\\s*)?\\{\\s*\"|\\[\\s*\\[\\s*[-\"\\d])");

  private enum Format {
    CSV,
    JSON,
    XLSX,
    PARQUET
  }

  private FileInput() {}

  /** The session is asked for only if the input is Parquet or large. */
  public static Input open(
      Storage storage, Supplier<SparkSession> spark, String location, ReadOptions options) {
    Path path = storage.qualify(location);
    try {
      List<InputFile> files = InputFile.find(storage, path);
      if (files.isEmpty()) {
        throw new Refusal("There is no file at " + location + ".", "Check the path.");
      }
      Format format = formatOf(files.get(0));

      for (InputFile file : files) {
        if (formatOf(file) != format) {
          throw new Refusal(
              "%s and %s are different kinds of file.".formatted(files.get(0).name(), file.name()),
              "Choose the files of one table with a quoted glob, such as 'folder/*.csv'.");
        }
      }
      if (format == Format.PARQUET) {
        return ParquetInput.open(spark.get(), storage, path, files);
      }
      Grid grid = format == Format.JSON ? json(files, options) : tables(files, format, options);
      Rows rows =
          files.stream().mapToLong(InputFile::weight).sum() <= LOCAL_BYTES
              ? new LocalRows(grid.splits())
              : SparkRows.of(spark.get(), grid.splits());
      return new GridInput(grid, rows, options);
    } catch (ZipException | EOFException e) {
      throw new Refusal(location + " is damaged or cut short.", "Copy or export it again.");
    } catch (IOException e) {
      throw LocalRows.unreadable(e);
    }
  }

  private static Format formatOf(InputFile file) throws IOException {
    String head = new String(file.head(64), StandardCharsets.ISO_8859_1);
    if (head.startsWith("PAR1") && (head.length() < 5 || head.charAt(4) < ' ')) {
      return Format.PARQUET;
    }
    if (head.startsWith("PK\3\4")) {
      return Format.XLSX;
    }
    if (head.startsWith(OLD_OFFICE)) {
      throw new Refusal(
          file.name() + " is an old .xls workbook, or one that has a password.",
          "Save it as .xlsx with no password, or as CSV.");
    }
    boolean json =
        Set.of("json", "jsonl", "ndjson").contains(file.extension())
            || JSON_START.matcher(head).lookingAt();
    return json ? Format.JSON : Format.CSV;
  }

  /** Files of objects need not have the same keys. Documents must, as other tables must. */
  private static Grid json(List<InputFile> files, ReadOptions options) throws IOException {
    Map<String, Integer> columns = new LinkedHashMap<>();
    List<Grid.Origin> origins = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    List<Grid> grids = new ArrayList<>();
    for (InputFile file : files) {
      TextEncoding encoding = TextEncoding.of(file, options.encoding());
      Grid document = JsonDocument.read(file, encoding, options, files.size() == 1);
      if (document != null) {
        grids.add(document);
      } else {
        LineRanges skipped = options.skippedLines().in(file);
        warnings.addAll(encoding.warnings(file));
        origins.add(
            JsonLinesFile.read(file, encoding, columns, warnings)
                .through(row -> skipped.contains(row.number()) ? null : row));
      }
    }
    if (!columns.isEmpty()) {
      List<String> names = columns.keySet().stream().map(Cells::asName).toList();
      grids.add(new Grid(names, origins, "JSON", null, warnings));
    }
    if (grids.isEmpty()) {
      throw files.get(0).hasNoTable();
    }
    return stack(grids);
  }

  private static Grid tables(List<InputFile> files, Format format, ReadOptions options)
      throws IOException {
    List<Grid> grids = new ArrayList<>();
    for (InputFile file : files) {
      grids.add(format == Format.XLSX ? XlsxFile.read(file, options) : CsvFile.read(file, options));
    }
    return stack(grids);
  }

  /** One grid of all the files' rows. Their columns are matched by name. */
  private static Grid stack(List<Grid> grids) {
    Grid first = grids.get(0);
    if (grids.size() == 1) {
      return first;
    }
    List<Grid.Origin> origins = new ArrayList<>();
    for (Grid grid : grids) {
      Map<String, Integer> places = new HashMap<>();
      for (String name : grid.names()) {
        places.put(name.toLowerCase(Locale.ROOT), places.size());
      }
      int[] order =
          first.names().stream()
              .mapToInt(name -> places.getOrDefault(name.toLowerCase(Locale.ROOT), -1))
              .filter(place -> place >= 0)
              .toArray();
      if (order.length != first.names().size() || order.length != grid.names().size()) {
        throw new Refusal(
            "%s and %s have different columns.".formatted(first.firstFile(), grid.firstFile()),
            "Share them as separate tables, or give them the same columns.");
      }
      RowStep reorder = reorder(order);
      grid.origins().forEach(origin -> origins.add(origin.through(reorder)));
    }
    boolean semicolons = grids.stream().anyMatch(grid -> grid.usualMark() == DecimalMark.COMMA);
    return new Grid(
        first.names(),
        origins,
        origins.size() + " files, the first of them " + first.description(),
        semicolons ? DecimalMark.COMMA : first.usualMark(),
        grids.stream().flatMap(grid -> grid.warnings().stream()).toList());
  }

  private static RowStep reorder(int[] order) {
    return row -> {
      @Nullable Object[] cells = new Object[order.length];
      for (int i = 0; i < order.length; i++) {
        cells[i] = row.cell(order[i]);
      }
      return row.with(cells);
    };
  }
}
