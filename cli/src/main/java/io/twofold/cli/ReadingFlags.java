package io.twofold.cli;

import io.twofold.datasets.input.LineRanges;
import io.twofold.datasets.input.ReadOptions;
import io.twofold.datasets.value.SpelledDate.Order;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What settles a file that could be read in more than one way. */
final class ReadingFlags {
  @Option(names = "--encoding", paramLabel = "NAME", description = "Such as windows-1251.")
  private @Nullable String encoding;

  @Option(names = "--delimiter", paramLabel = "CHAR", description = "One character, or tab.")
  private @Nullable String delimiter;

  @Option(names = "--decimal-mark", paramLabel = "point|comma", description = "Settles 1,234.")
  private @Nullable DecimalMark decimalMark;

  @Option(names = "--date-order", paramLabel = "dmy|mdy|ymd", description = "Settles 01/02/2024.")
  private @Nullable Order dateOrder;

  @Option(
      names = "--first-year",
      paramLabel = "YEAR",
      description = "The earliest year that two digits can stand for.")
  private @Nullable Integer firstYear;

  @Option(
      names = "--header-line",
      paramLabel = "N",
      description = "The line of the column names, or 0 if there is none.")
  private @Nullable Integer headerLine;

  @Option(
      names = "--skip-line",
      paramLabel = "[FILE:]N-M,...",
      description = "Leave out lines, such as units, totals or notes: 5,7-9, or 20- to the end.")
  private List<String> skippedLines = new ArrayList<>();

  @Option(
      names = "--keep-line",
      paramLabel = "[FILE:]N-M,...",
      description = "These lines are data, though they look like totals or notes.")
  private List<String> keptLines = new ArrayList<>();

  @Option(
      names = "--null",
      paramLabel = "TEXT",
      description = "What stands for NULL, in place of NA, N/A and the like. It may be repeated.")
  private @Nullable List<String> nullWords;

  @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of a workbook.")
  private @Nullable String sheet;

  @Option(
      names = "--json-rows",
      paramLabel = "/PATH|columns|index|object",
      description = "Where a JSON document has its rows, or what its outer keys are.")
  private @Nullable String jsonRows;

  /** For a table that is kept, and may be joined to tables that were shared before. */
  ReadOptions toOptions() {
    return options(false, false);
  }

  /** For tables that are shared together, and removed after their query. */
  ReadOptions toTrialOptions(int tables) {
    return options(true, tables > 1);
  }

  private ReadOptions options(boolean trial, boolean severalTables) {
    return new ReadOptions(
        encoding,
        delimiter == null ? null : character(delimiter),
        decimalMark,
        dateOrder,
        firstYear,
        headerLine,
        LineRanges.parse("--skip-line", skippedLines),
        LineRanges.parse("--keep-line", keptLines),
        nullWords,
        sheet,
        jsonRows,
        trial,
        severalTables);
  }

  private static char character(String given) {
    if (given.equalsIgnoreCase("tab") || given.equals("\\t")) {
      return '\t';
    }
    if (given.length() != 1) {
      throw new Refusal("--delimiter is '" + given + "'.", "Give one character, or tab.");
    }
    return given.charAt(0);
  }
}
