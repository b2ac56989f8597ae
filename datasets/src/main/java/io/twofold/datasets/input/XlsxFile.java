package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.RowStep;
import io.twofold.datasets.source.SourceRow;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ExcelReaderException;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** One sheet of an Excel workbook. A formula counts as the value that was saved with it. */
record XlsxFile(InputFile file, String sheet) implements Serializable {
  /** Excel keeps 15 digits, and writes the double nearest to them with 17. */
  private static final MathContext EXCEL_DIGITS = new MathContext(15);

  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\\\.|_.|\\[[^]]*]");
  private static final Pattern DATE_CODES = Pattern.compile("(?i)[dy]|mmm");
  private static final Pattern TIME_CODES = Pattern.compile("(?i)h|ss");
  private static final long MILLIS_PER_DAY = 86_400_000;

  static Grid read(InputFile file, ReadOptions options) throws IOException {
    XlsxFile xlsx = new XlsxFile(file, chooseSheet(file, options.sheet()));
    Header header;
    try (Cursor rows = xlsx.open()) {
      header = Header.find(rows, file, options);
    }
    RowStep body = header.body(options.skippedLines().in(file), true);
    return new Grid(
        header.names(),
        List.of(new Grid.Origin(file, "row", List.of(() -> xlsx.open().through(body)))),
        "the sheet '" + xlsx.sheet() + "'" + header.remark(),
        null,
        List.of());
  }

  private static String chooseSheet(InputFile file, @Nullable String given) throws IOException {
    List<String> names = new ArrayList<>();
    List<String> tables = new ArrayList<>();
    try (ReadableWorkbook book = openBook(file)) {
      for (Sheet sheet : book.getSheets().toList()) {
        if (sheet.getName().equalsIgnoreCase(given)) {
          return sheet.getName();
        }
        if (sheet.getVisibility() == SheetVisibility.VISIBLE
            && sheet.openStream().anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) {
          names.add(sheet.getName());
          if (sheet.openStream().anyMatch(row -> row.getPhysicalCellCount() > 1)) {
            tables.add(sheet.getName());
          }
        }
      }
    } catch (ExcelReaderException | NoSuchElementException e) {
      throw damaged(file);
    }
    if (names.isEmpty()) {
      throw file.hasNoTable();
    }
    // Beside a table, a sheet of one column is taken for notes.
    List<String> candidates = tables.isEmpty() ? names : tables;
    if (given == null && candidates.size() == 1) {
      return candidates.get(0);
    }
    throw new Refusal(
        file.name() + (given == null ? " has several sheets." : " has no sheet '" + given + "'."),
        "Choose one with --sheet: " + String.join(", ", names) + ".");
  }

  private static ReadableWorkbook openBook(InputFile file) throws IOException {
    try (InputStream in = file.open()) {
      try {
        return new ReadableWorkbook(in, new ReadingOptions(true, true));
      } catch (IOException | RuntimeException e) {
        throw damaged(file);
      }
    }
  }

  private Cursor open() throws IOException {
    ReadableWorkbook book = openBook(file);
    Iterator<Row> rows = book.findSheet(sheet).orElseThrow().openStream().iterator();
    String place = "row # of " + file.name();
    return new Cursor() {
      @Override
      public @Nullable SourceRow next() {
        Row row;
        try {
          row = rows.hasNext() ? rows.next() : null;
        } catch (RuntimeException e) {
          throw damaged(file);
        }
        if (row == null) {
          return null;
        }
        @Nullable Object[] cells = new Object[row.getCellCount()];
        for (int i = 0; i < cells.length; i++) {
          cells[i] = row.hasCell(i) ? valueOf(row.getCell(i), book.isDate1904()) : null;
        }
        return new SourceRow(place, row.getRowNum(), cells);
      }

      @Override
      public void close() throws IOException {
        book.close();
      }
    };
  }

  private @Nullable Object valueOf(Cell cell, boolean from1904) {
    Object value = cell.getValue();
    String raw = cell.getRawValue();
    if (cell.getType() == CellType.FORMULA && value == null && raw == null) {
      throw new Refusal(
          "The formula in %s of %s has no saved value.".formatted(cell.getAddress(), file.name()),
          "Open the workbook in a spreadsheet program, and save it again.");
    }
    if (!(value instanceof BigDecimal stored)) {
      String text = value == null ? raw : value.toString();
      return text == null || text.isEmpty() ? null : text;
    }
    String format = cell.getDataFormatString() == null ? "" : cell.getDataFormatString();
    String codes = LITERALS.matcher(format).replaceAll("");
    boolean dated = DATE_CODES.matcher(codes).find() || isBuiltInDate(cell.getDataFormatId());
    if (dated && stored.abs().compareTo(BigDecimal.valueOf(3_000_000)) < 0) {
      return dateText(stored.doubleValue(), from1904);
    }
    if (TIME_CODES.matcher(codes).find() && stored.signum() >= 0 && stored.doubleValue() < 1) {
      long millis = Math.round(stored.doubleValue() * MILLIS_PER_DAY);
      return DateTimeFormatter.ISO_LOCAL_TIME.format(
          LocalTime.MIDNIGHT.plus(Duration.ofMillis(millis)));
    }
    BigDecimal number =
        stored.scale() > 0 ? stored.round(EXCEL_DIGITS).stripTrailingZeros() : stored;
    number = number.scale() < 0 && number.scale() > -20 ? number.setScale(0) : number;
    boolean zeroPadded = codes.matches("00+") && number.scale() == 0 && number.signum() >= 0;
    return zeroPadded ? StringUtils.leftPad(number.toPlainString(), codes.length(), '0') : number;
  }

  /** The formats that a workbook uses by number, without spelling them out. */
  private static boolean isBuiltInDate(@Nullable Integer id) {
    return id != null
        && ((id >= 14 && id <= 17)
            || id == 22
            || (id >= 27 && id <= 31)
            || id == 36
            || (id >= 50 && id <= 58));
  }

  private static String dateText(double serial, boolean from1904) {
    // Excel counts a 29 February 1900 that never was.
    LocalDateTime start =
        from1904
            ? LocalDateTime.of(1904, 1, 1, 0, 0)
            : LocalDateTime.of(1899, 12, serial < 60 ? 31 : 30, 0, 0);
    long millis = Math.round(serial * MILLIS_PER_DAY);
    LocalDateTime time = start.plus(millis, ChronoUnit.MILLIS);
    return millis % MILLIS_PER_DAY == 0
        ? time.toLocalDate().toString()
        : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
  }

  private static Refusal damaged(InputFile file) {
    return new Refusal(
        file.name() + " is a damaged workbook, or a zip file that is none.",
        "Save it again as .xlsx, or unpack it.");
  }
}
