package io.twofold.datasets.input;

import io.twofold.datasets.input.CellTally.Reading;
import io.twofold.datasets.input.CellTally.Trait;
import io.twofold.datasets.source.Input.Wanted;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Settles each column's decimal mark. Where all its cells are like 1.234, another column is no
 * proof, since 2023.09 may be a month and 1.2 a version. It counts only if the delimiter suggests
 * the same mark, or if it plainly holds amounts.
 */
final class DecimalMarks {
  private final @Nullable DecimalMark given;
  private final @Nullable DecimalMark usual;
  private final Map<Integer, CellTally> byIndex = new HashMap<>();

  /** The marks of the columns that only one mark fits, and of those among them with amounts. */
  private final Set<DecimalMark> shown = EnumSet.noneOf(DecimalMark.class);

  private final Set<DecimalMark> shownByAmounts = EnumSet.noneOf(DecimalMark.class);

  DecimalMarks(
      List<Wanted> columns,
      List<CellTally> tallies,
      @Nullable DecimalMark given,
      @Nullable DecimalMark usual) {
    this.given = given;
    this.usual = usual;
    for (int i = 0; i < tallies.size(); i++) {
      CellTally tally = tallies.get(i);
      byIndex.put(columns.get(i).index(), tally);
      if (tally.allFit(Reading.POINT) != tally.allFit(Reading.COMMA)) {
        shown.add(fittest(tally));
        if (tally.has(Trait.AMOUNT)) {
          shownByAmounts.add(fittest(tally));
        }
      }
    }
  }

  /** A best guess that never refuses, which is enough to look for totals. */
  boolean suggestsComma(int column) {
    CellTally tally = byIndex.get(column);
    if (tally == null || tally.count(Reading.POINT).cells != tally.count(Reading.COMMA).cells) {
      return tally != null && fittest(tally) == DecimalMark.COMMA;
    }
    DecimalMark borrowed = borrowed(tally);
    return (given != null ? given : borrowed != null ? borrowed : usual) == DecimalMark.COMMA;
  }

  DecimalMark settle(Wanted column, CellTally tally, List<String> warnings) {
    boolean open = tally.has(Trait.OPEN_MARK);
    if (given != null) {
      DecimalMark own = fittest(tally);
      if (open || tally.allFit(Reading.of(given)) || !tally.allFit(Reading.of(own))) {
        return given;
      }
      warnings.add(
          "The column '%s' was read with a decimal %s, since it holds no numbers under"
                  .formatted(column.name(), name(own))
              + " --decimal-mark %s. If it holds codes or periods, give %s."
                  .formatted(name(given), Inference.asText(column)));
      return own;
    }
    if (!open || !tally.allFit(Reading.POINT) || !tally.allFit(Reading.COMMA)) {
      return fittest(tally);
    }
    DecimalMark mark = borrowed(tally);
    DecimalMark written = tally.has(Trait.COMMA) ? DecimalMark.COMMA : DecimalMark.POINT;
    // Whoever writes the fraction 1.320 also writes 980.000.
    boolean grouped = tally.has(Trait.OPEN_MARK_LAST_ZERO) && tally.has(Trait.BARE_INTEGER);
    String example = written == DecimalMark.COMMA ? "1,234" : "1.234";
    if (mark == null || (grouped && mark == written)) {
      throw new Refusal(
          "The numbers in the column '%s' are ambiguous: one like %s may be near one or a thousand."
              .formatted(column.name(), example),
          "Give --decimal-mark point or --decimal-mark comma"
              + (column.role() == Wanted.Role.MEASURE
                  ? "."
                  : ", or " + Inference.asText(column) + " if they are codes."));
    }
    if (mark != DecimalMark.POINT || written != mark || usual == DecimalMark.COMMA) {
      warnings.add(
          "Numbers like %s in the column '%s' were read as %s, since other columns have a decimal"
                  .formatted(example, column.name(), mark == written ? "near one" : "thousands")
              + " %s. --decimal-mark settles it.".formatted(name(mark)));
    }
    return mark;
  }

  /** What the rest of the file says of a column that both marks fit, if it is enough. */
  private @Nullable DecimalMark borrowed(CellTally tally) {
    if (shown.size() > 1) {
      return null;
    }
    DecimalMark other = shown.isEmpty() ? null : shown.iterator().next();
    if (other != null && (other == usual || shownByAmounts.contains(other))) {
      return other;
    }
    boolean plain =
        !tally.has(Trait.COMMA) && usual != DecimalMark.COMMA && other != DecimalMark.COMMA;
    return plain ? DecimalMark.POINT : null;
  }

  private static DecimalMark fittest(CellTally tally) {
    return tally.count(Reading.POINT).cells >= tally.count(Reading.COMMA).cells
        ? DecimalMark.POINT
        : DecimalMark.COMMA;
  }

  private static String name(DecimalMark mark) {
    return mark.name().toLowerCase(Locale.ROOT);
  }
}
