package io.twofold.cli;

import io.twofold.datasets.input.ReadOptions;
import io.twofold.datasets.value.SpelledDate.Order;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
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
      paramLabel = "N",
      split = ",",
      description = "Leave out a line, such as one of units or totals.")
  private Set<Long> skippedLines = new HashSet<>();

  @Option(
      names = "--null",
      paramLabel = "TEXT",
      description = "What stands for NULL, in place of NA, N/A and the like. It may be repeated.")
  private @Nullable List<String> nullWords;

  @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of a workbook.")
  private @Nullable String sheet;

  ReadOptions toOptions() {
    return new ReadOptions(
        encoding,
        delimiter == null ? null : character(delimiter),
        decimalMark,
        dateOrder,
        firstYear,
        headerLine,
        skippedLines,
        nullWords,
        sheet);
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
