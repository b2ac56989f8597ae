package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.RowStep;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.source.Split;
import io.twofold.datasets.value.SpelledNumber;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Reader;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** A file of delimited text: its encoding, delimiter and header, and where it can be cut. */
record CsvFile(InputFile file, TextEncoding encoding, char delimiter) implements Serializable {
  /** The rarer in ordinary text, the earlier. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',');

  private static final List<Pattern> RARE_DELIMITERS =
      Stream.of(" +", ":", "\\^", "~", "#", "\\p{Cntrl}").map(Pattern::compile).toList();
  private static final Pattern EXCEL_HINT = Pattern.compile("\"?sep=([ -~\\t])\"?[\\r\\n]");
  private static final int SAMPLE_ROWS = 200;

  static Grid read(InputFile file, ReadOptions options) throws IOException {
    TextEncoding encoding = TextEncoding.of(file, options.encoding());
    char[] start = new char[8];
    try (Reader text = encoding.open(file)) {
      IOUtils.read(text, start);
    }
    Matcher hint = EXCEL_HINT.matcher(new String(start));
    boolean hinted = hint.lookingAt();
    Character given = options.delimiter();
    char delimiter =
        given != null ? given : hinted ? hint.group(1).charAt(0) : detect(file, encoding);
    CsvFile csv = new CsvFile(file, encoding, delimiter);
    RowStep withoutHint = row -> hinted && row.number() == 1 ? null : row;
    Header header;
    try (Cursor rows = csv.open().through(withoutHint)) {
      header = Header.find(rows, file, options);
    }
    RowStep body = header.body(options.skippedLines().in(file), false);
    List<Split> splits = new ArrayList<>();
    for (Split split : csv.cut()) {
      splits.add(() -> split.open().through(withoutHint).through(body));
    }
    List<String> warnings = new ArrayList<>(encoding.warnings(file));
    if (given == null && header.names().size() == 1) {
      csv.otherDelimiter().ifPresent(warnings::add);
    }
    String parted = delimiter == '\t' ? "tabs" : "'" + delimiter + "'";
    return new Grid(
        header.names(),
        List.of(new Grid.Origin(file, "line", splits)),
        encoding.name() + " text parted by " + parted + header.remark(),
        delimiter == ';' ? DecimalMark.COMMA : delimiter == ',' ? DecimalMark.POINT : null,
        warnings);
  }

  /** A table that is parted by something rare would pass for one column of text. */
  private Optional<String> otherDelimiter() throws IOException {
    List<String> lines = sample().stream().map(row -> String.valueOf(row.cell(0))).toList();
    return RARE_DELIMITERS.stream()
        .filter(rare -> lines.size() > 1 && rare.splitAsStream(lines.get(0)).count() > 1)
        .filter(
            rare ->
                lines.stream().map(line -> rare.splitAsStream(line).count()).distinct().count()
                    == 1)
        .filter(rare -> rare.splitAsStream(lines.get(1)).anyMatch(cell -> cell.matches("[-\\d.]+")))
        .findFirst()
        .map(
            rare ->
                file.name()
                    + " was read as one column, though its lines seem to have several. If they do,"
                    + " give --delimiter, or save it as CSV.");
  }

  private CsvCursor open() throws IOException {
    return new CsvCursor(encoding.open(file), delimiter, file.name(), 1);
  }

  /** The delimiter that gives the most rows one width, above one. */
  private static char detect(InputFile file, TextEncoding encoding) throws IOException {
    char best = ',';
    double bestScore = 0;
    for (char delimiter : DELIMITERS) {
      double score = new CsvFile(file, encoding, delimiter).regularity();
      if (score > bestScore) {
        best = delimiter;
        bestScore = score;
      }
    }
    return best == ',' && new CsvFile(file, encoding, ';').isOneColumnOfNumbers() ? ';' : best;
  }

  /** A name above numbers with decimal commas, which must not pass for a title and two columns. */
  private boolean isOneColumnOfNumbers() throws IOException {
    List<SourceRow> rows = sample();
    return rows.size() > 1
        && !String.valueOf(rows.get(0).cell(0)).contains(",")
        && rows.stream().skip(1).allMatch(CsvFile::isOneNumber);
  }

  private static boolean isOneNumber(SourceRow row) {
    return row.width() == 1
        && (Cells.isMissing(row.cell(0))
            || SpelledNumber.parse(String.valueOf(row.cell(0)), DecimalMark.COMMA) != null);
  }

  private double regularity() throws IOException {
    List<SourceRow> rows = sample();
    Map<Integer, Integer> rowsByWidth = new HashMap<>();
    rows.forEach(row -> rowsByWidth.merge(row.width(), 1, Integer::sum));
    boolean titled =
        rows.size() > 1
            && rows.get(0).width() == 1
            && rows.get(1).number() > rows.get(0).number() + 1;
    int single = rowsByWidth.getOrDefault(1, 0) - (titled ? 1 : 0);
    rowsByWidth.remove(1);
    int most = rowsByWidth.values().stream().max(Integer::compare).orElse(0);
    // Below a header that is the widest row, short rows and a footer say nothing against it.
    List<SourceRow> table = rows.subList(titled ? 1 : 0, rows.size());
    if (table.size() > 1
        && table.get(1).width() > 1
        && table.stream().allMatch(row -> row.width() <= table.get(0).width())) {
      return (double) table.stream().filter(row -> row.width() > 1).count();
    }
    return delimiter != ',' && most <= single ? 0 : most;
  }

  /** The first rows that are not empty, up to any that this delimiter cannot read. */
  private List<SourceRow> sample() throws IOException {
    List<SourceRow> sample = new ArrayList<>();
    try (Cursor rows = open()) {
      for (SourceRow row = rows.next(); row != null; row = rows.next()) {
        if (row.width() > 1 || row.cell(0) != null) {
          sample.add(row);
        }
        if (sample.size() == SAMPLE_ROWS) {
          break;
        }
      }
      return sample;
    } catch (Refusal brokenQuote) {
      return sample;
    }
  }

  /** Cuts between records, which takes one pass, since a quoted cell may hold line ends. */
  private List<Split> cut() throws IOException {
    if (file.gzipped() || !encoding.keepsAscii() || file.length() <= InputFile.SPLIT_BYTES) {
      return List.of(this::open);
    }
    List<Split> splits = new ArrayList<>();
    long from = encoding.markBytes();
    long line = 1;
    Reader bytes = TextEncoding.bytewise().open(file, from, Long.MAX_VALUE);
    try (CsvCursor records = new CsvCursor(bytes, delimiter, file.name(), line)) {
      while (records.skip()) {
        long to = encoding.markBytes() + records.position();
        if (to - from >= InputFile.SPLIT_BYTES) {
          splits.add(split(from, to, line));
          from = to;
          line = records.line();
        }
      }
    }
    splits.add(split(from, Long.MAX_VALUE, line));
    return splits;
  }

  private Split split(long from, long to, long line) {
    return () -> new CsvCursor(encoding.open(file, from, to), delimiter, file.name(), line);
  }
}
