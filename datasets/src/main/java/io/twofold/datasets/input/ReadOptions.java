package io.twofold.datasets.input;

import io.twofold.datasets.value.SpelledDate.Order;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the owner says about a file where it would be ambiguous. A null part is detected.
 *
 * @param headerLine the line of the column names, or 0 if there is none
 * @param skippedLines lines that are no data, such as units or totals
 * @param nullWords what stands for NULL besides an empty cell
 * @param firstYear the first of the hundred years that two digits can stand for
 */
public record ReadOptions(
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable DecimalMark decimalMark,
    @Nullable Order dateOrder,
    @Nullable Integer firstYear,
    @Nullable Integer headerLine,
    Set<Long> skippedLines,
    @Nullable List<String> nullWords,
    @Nullable String sheet)
    implements Serializable {

  public static final ReadOptions DETECT =
      new ReadOptions(null, null, null, null, null, null, Set.of(), null, null);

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
    skippedLines = Set.copyOf(skippedLines);
    nullWords = nullWords == null ? null : List.copyOf(nullWords);
  }
}
