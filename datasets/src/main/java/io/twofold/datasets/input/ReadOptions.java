package io.twofold.datasets.input;

import io.twofold.datasets.value.SpelledDate.Order;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the owner says about a file where it would be ambiguous. A null part is detected.
 *
 * @param headerLine the line of the column names, or 0 if there is none
 * @param skippedLines lines that are no data, such as units or totals
 * @param keptLines lines that are data, whatever they look like
 * @param nullWords what stands for NULL besides an empty cell
 * @param firstYear the first of the hundred years that two digits can stand for
 * @param jsonRows where the rows of a JSON document are: columns, index, object, or a JSON Pointer
 * @param trial whether the shares will never meet tables that were shared before
 * @param severalTables whether these options apply to other tables too
 */
public record ReadOptions(
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable DecimalMark decimalMark,
    @Nullable Order dateOrder,
    @Nullable Integer firstYear,
    @Nullable Integer headerLine,
    LineRanges skippedLines,
    LineRanges keptLines,
    @Nullable List<String> nullWords,
    @Nullable String sheet,
    @Nullable String jsonRows,
    boolean trial,
    boolean severalTables)
    implements Serializable {

  public static final ReadOptions DETECT =
      new ReadOptions(
          null,
          null,
          null,
          null,
          null,
          null,
          LineRanges.NONE,
          LineRanges.NONE,
          null,
          null,
          null,
          false,
          false);

  public ReadOptions {
    if (firstYear != null && (firstYear < 1000 || firstYear > 9900)) {
      throw new Refusal("--first-year is " + firstYear + ".", "Give a year such as 1950.");
    }
    if (headerLine != null && headerLine < 0) {
      throw new Refusal("--header-line is negative.", "Give a line from 1, or 0 for no header.");
    }
    if (delimiter != null && (delimiter > '~' || "\"\r\n".indexOf(delimiter) >= 0)) {
      throw new Refusal(
          "That --delimiter cannot part cells.", "Give an ASCII character such as ; or |, or tab.");
    }
    if (jsonRows != null && !jsonRows.matches("(?s)columns|index|object|/.*")) {
      throw new Refusal(
          "--json-rows is '" + jsonRows + "'.",
          "Give columns, index or object, or the path of the rows, as in /data.");
    }
    nullWords = nullWords == null ? null : List.copyOf(nullWords);
  }

  ReadOptions withoutHeader() {
    return new ReadOptions(
        encoding,
        delimiter,
        decimalMark,
        dateOrder,
        firstYear,
        0,
        skippedLines,
        keptLines,
        nullWords,
        sheet,
        jsonRows,
        trial,
        severalTables);
  }
}
