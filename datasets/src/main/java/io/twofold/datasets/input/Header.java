package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.RowStep;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.SpelledDate;
import io.twofold.datasets.value.SpelledNumber;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The row of column names in a CSV file or a sheet, below any title.
 *
 * @param line 0 if there is none
 * @param margin how many empty columns stand to the left of the table
 * @param titled whether something stands above it
 */
record Header(List<String> names, long line, int margin, boolean titled) implements Serializable {
  private static final int SAMPLE_ROWS = 200;

  static Header find(Cursor rows, InputFile file, ReadOptions options) throws IOException {
    Integer given = options.headerLine();
    LineRanges skipped = options.skippedLines().in(file);
    List<SourceRow> sample = new ArrayList<>();
    for (SourceRow row = rows.next(); row != null; row = rows.next()) {
      boolean above = given != null && row.number() < given;
      if (!above && filled(row) > 0 && !skipped.contains(row.number())) {
        sample.add(row);
      }
      if (sample.size() == SAMPLE_ROWS) {
        break;
      }
    }
    if (sample.isEmpty() || (given != null && given > 0 && sample.get(0).number() != given)) {
      throw file.hasNoTable();
    }
    if (given != null && given == 0) {
      int width = sample.stream().mapToInt(SourceRow::width).max().orElseThrow();
      return new Header(IntStream.range(0, width).mapToObj(i -> "_c" + i).toList(), 0, 0, false);
    }
    int index = given == null ? belowTitles(sample) : 0;
    SourceRow header = sample.get(index);
    List<SourceRow> body = sample.subList(index + 1, sample.size());
    if (given == null && looksLikeData(header, body)) {
      throw new Refusal(
          "The column names seem to be missing: " + header.place() + " looks like data.",
          "Give the line that has them with --header-line N, or --header-line 0 if none has.");
    }
    int width = usedWidth(header);
    int margin = firstFilled(header);
    for (SourceRow row : body) {
      width = Math.max(width, Math.min(header.width(), usedWidth(row)));
      margin = Math.min(margin, firstFilled(row));
    }
    List<String> names = new ArrayList<>();
    for (int i = margin; i < width; i++) {
      String name = Cells.asName(header.cell(i));
      names.add(name.isEmpty() ? "_c" + (i - margin) : name);
    }
    return new Header(names, header.number(), margin, index > 0);
  }

  /**
   * Leaves out all but the rows of the table, and marks those of another width than the header. In
   * a sheet, a row may stop short of the last column.
   */
  RowStep body(LineRanges skippedLines, boolean shortRowsAllowed) {
    return row -> {
      if (row.number() <= line || usedWidth(row) == 0 || skippedLines.contains(row.number())) {
        return null;
      }
      int end = margin + names.size();
      boolean wide = usedWidth(row) > end || firstFilled(row) < margin;
      SourceRow cut =
          margin == 0 && !wide
              ? row
              : row.with(IntStream.range(margin, end).mapToObj(row::cell).toArray());
      if (wide) {
        return cut.withOddWidth(Math.max(end, row.width()) - Math.min(margin, firstFilled(row)));
      }
      return row.width() < end && !shortRowsAllowed ? cut.withOddWidth(row.width() - margin) : cut;
    };
  }

  String remark() {
    return titled ? ", with the column names on line " + line + " and what is above left out" : "";
  }

  /** A title fills few of the columns, or not all of them and has a gap below. */
  private static int belowTitles(List<SourceRow> sample) {
    int[] counts = sample.stream().mapToInt(Header::filled).sorted().toArray();
    int usual = counts[counts.length * 3 / 4];
    int index = 0;
    for (int i = 0; i + 1 < sample.size() && filled(sample.get(i)) < usual; i++) {
      SourceRow row = sample.get(i);
      boolean gapBelow = sample.get(i + 1).number() > row.number() + 1;
      boolean unnamedIndex = Cells.isBlank(row.cell(0)) && filled(row) == usual - 1;
      if (!unnamedIndex && (gapBelow || (index == i && 2 * filled(row) <= usual))) {
        index = i + 1;
      }
    }
    return index;
  }

  /** Whether the row has a number or date wherever the row below it has one. */
  private static boolean looksLikeData(SourceRow header, List<SourceRow> body) {
    SourceRow below = body.isEmpty() ? header : body.get(0);
    boolean any = false;
    for (int i = 0; i < header.width(); i++) {
      Object cell = header.cell(i);
      if (isValue(cell)) {
        any = true;
      } else if (isValue(below.cell(i)) && !Cells.isMissing(cell)) {
        return false;
      }
    }
    return any;
  }

  private static boolean isValue(@Nullable Object cell) {
    if (!(cell instanceof String text)) {
      return cell != null;
    }
    return SpelledNumber.parse(text, SpelledNumber.DecimalMark.POINT) != null
        || SpelledNumber.parse(text, SpelledNumber.DecimalMark.COMMA) != null
        || SpelledDate.parse(text, SpelledDate.Order.DMY, 2000) != null
        || SpelledDate.parse(text, SpelledDate.Order.MDY, 2000) != null;
  }

  private static int filled(SourceRow row) {
    return (int) IntStream.range(0, row.width()).filter(i -> !Cells.isBlank(row.cell(i))).count();
  }

  private static int firstFilled(SourceRow row) {
    int first = 0;
    while (first < row.width() && Cells.isBlank(row.cell(first))) {
      first++;
    }
    return first;
  }

  private static int usedWidth(SourceRow row) {
    int width = row.width();
    while (width > 0 && Cells.isBlank(row.cell(width - 1))) {
      width--;
    }
    return width;
  }
}
