package io.twofold.datasets.input;

import io.twofold.datasets.input.Findings.Kind;
import io.twofold.datasets.input.RowSum.Match;
import io.twofold.datasets.input.Wording.Label;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Finds the rows that are sums of other rows. Small numbers often add up by chance, so the less a
 * row's label or shape sets it apart, the more its numbers must show.
 */
final class TotalRows {
  /** How far rounding may put a total off, as a fraction of it. */
  private static final double LABELLED_SLACK = 0.02;

  private static final double SLACK = 0.002;

  /** So many columns of numbers are each searched for unlabelled subtotals. */
  private static final int SEARCHED_MEASURES = 6;

  private final SketchedTable table;
  private final Findings findings;

  /** The rows that are no terms of a sum: those found so far, also the merely possible totals. */
  private final BitSet apart = new BitSet();

  private TotalRows(SketchedTable table, Findings findings) {
    this.table = table;
    this.findings = findings;
    findings.likely.keySet().forEach(apart::set);
  }

  /** A last row labelled Total is only possible in a column that the owner declared as text. */
  static void find(SketchedTable table, IntPredicate declaredText, Findings findings) {
    TotalRows totals = new TotalRows(table, findings);
    totals.labelledSums(declaredText);
    for (int i = 0; i < Math.min(table.width, RowSketch.COLUMNS); i++) {
      int column = i;
      if ((table.textColumns >>> column & 1) != 0) {
        totals.unlabelledSums(row -> !row.hasText(column) && !row.hasValue(column));
      } else if (column == 0 && (table.valueColumns & 1) != 0) {
        totals.unlabelledSums(row -> !row.hasValue(column));
      }
    }
    totals.subtotalsOfAnyLabel();
    totals.sumsOfAllOthers();
    totals.labelsAlone(declaredText);
  }

  /** Rows that mention a total, and are the sum of the rows above, below or all around them. */
  private void labelledSums(IntPredicate declaredText) {
    BitSet labelled = where(row -> row.label.compareTo(Label.MENTIONS_TOTAL) >= 0);
    BitSet excluded = where(row -> row.label != Label.NONE);
    RowSum all = sumWithout(excluded);
    for (int step : new int[] {1, -1}) {
      Map<Integer, Match> sums = sumsBeside(labelled, step, LABELLED_SLACK);
      sums.values().removeIf(match -> !match.isBroad() && (match.terms() < 2 || match.size() < 10));
      // "Total knee replacement" may be in many rows, and some of those will add up.
      boolean most = areMostOf(sums, labelled);
      sums.forEach(
          (row, match) -> {
            if (most
                || (match.isTelling() && match.isLarge() && table.row(row).label == Label.TOTAL)) {
              addLabelled(row, declaredText);
            }
          });
    }
    labelled.stream()
        .filter(row -> all.match(row, LABELLED_SLACK).terms() >= 2)
        .forEach(row -> addLabelled(row, declaredText));
  }

  /** Whether half of the rows are sums, and half of those are sums of several rows. */
  private static boolean areMostOf(Map<Integer, Match> sums, BitSet rows) {
    return 2 * sums.size() >= rows.cardinality() && 2 * ofSeveralRows(sums) >= sums.size();
  }

  private static long ofSeveralRows(Map<Integer, Match> sums) {
    return sums.values().stream().filter(match -> match.terms() >= 2).count();
  }

  private void addLabelled(int row, IntPredicate declaredText) {
    add(row, row < table.size() - 1 || !declaredText.test(table.row(row).labelColumn));
  }

  /** Rows that lack a label. NULLs do too, so at least half of such rows must be sums. */
  private void unlabelledSums(Predicate<RowSketch> lacksLabel) {
    BitSet blank = where(lacksLabel.and(row -> row.values != 0));
    if (blank.isEmpty()) {
      return;
    }
    RowSum all = sumWithout(blank);
    for (int step : new int[] {1, -1}) {
      NavigableMap<Integer, Match> sums = sumsBeside(blank, step, SLACK);
      blank.stream()
          .filter(row -> all.match(row, SLACK).terms() >= 2)
          .forEach(row -> sums.put(row, all.match(row, SLACK)));
      sums.values().removeIf(match -> !match.isBroad() && match.terms() < 3);
      sums.entrySet()
          .removeIf(sum -> sum.getValue().terms() < 3 && isCounted(sum.getKey(), sum.getValue()));
      if (areMostOf(sums, blank)) {
        boolean likely =
            ofSeveralRows(sums) >= 2
                || sums.values().stream()
                    .anyMatch(match -> match.isBroad() && match.terms() >= 3 && match.size() >= 10)
                || sums.values().stream().anyMatch(match -> match.isTelling() && match.isLarge());
        sums.keySet().forEach(row -> add(row, likely));
      }
    }
  }

  /** The given rows that equal the sum of the rows above (step 1) or below, up to the next one. */
  private NavigableMap<Integer, Match> sumsBeside(BitSet given, int step, double slack) {
    NavigableMap<Integer, Match> sums = new TreeMap<>();
    RowSum sum = new RowSum(table);
    for (int i = step > 0 ? 0 : table.size() - 1; i >= 0 && i < table.size(); i += step) {
      if (given.get(i)) {
        Match match = sum.match(i, slack);
        if (match.any()) {
          sums.put(i, match);
        }
        sum.clear();
      } else if (!apart.get(i)) {
        sum.add(i);
      }
    }
    return sums;
  }

  /** Sums that cut the whole table into groups, with perhaps a grand total at one end. */
  private void subtotalsOfAnyLabel() {
    int[] rows = IntStream.range(0, table.size()).filter(row -> !apart.get(row)).toArray();
    int[] reversed = IntStream.range(0, rows.length).map(i -> rows[rows.length - 1 - i]).toArray();
    int measures = table.textColumns == 0 ? 0 : Math.min(SEARCHED_MEASURES, table.measures.length);
    for (int measure = 0; measure < measures; measure++) {
      for (int[] order : List.of(rows, reversed)) {
        // Whether the first row, or the last, is left out as the grand total.
        for (int[] ends : new int[][] {{0, 0}, {0, 1}, {1, 0}}) {
          if (addSubtotals(measure, order, ends[0], order.length - ends[1])) {
            return;
          }
        }
      }
    }
  }

  private boolean addSubtotals(int measure, int[] order, int from, int to) {
    BitSet subtotals = groupEnds(table.measures[measure], order, from, to);
    if (subtotals.cardinality() < 2) {
      return false;
    }
    if (to - from < order.length) {
      RowSum grand = new RowSum(table);
      subtotals.stream().forEach(grand::add);
      if (!grand.match(order[from > 0 ? 0 : to], SLACK).any()) {
        return false;
      }
    }
    List<Match> matches = new ArrayList<>();
    RowSum group = new RowSum(table);
    for (int i = from; i < to; i++) {
      if (subtotals.get(order[i])) {
        matches.add(group.match(order[i], SLACK));
        group.clear();
      } else {
        group.add(order[i]);
      }
    }
    if (2 * matches.stream().filter(Match::isTelling).count() < matches.size()) {
      return false;
    }
    boolean likely =
        to - from < order.length
            || matches.stream()
                    .mapToLong(match -> match.terms() > 1 ? match.terms() * match.columns() : 0)
                    .sum()
                >= 5;
    subtotals.stream().forEach(row -> add(row, likely));
    return true;
  }

  /** Rows that each equal the sum since the one before, of which the last ends the table. */
  private BitSet groupEnds(double[] numbers, int[] order, int from, int to) {
    // Each place where a group may start, by the sum of all that comes before it.
    NavigableMap<Double, Integer> starts = new TreeMap<>(Map.of(0.0, from));
    Map<Integer, Integer> startByEnd = new TreeMap<>();
    double before = 0;
    for (int i = from; i < to; i++) {
      double number = Double.isNaN(numbers[order[i]]) ? 0 : numbers[order[i]];
      double noise = 1e-11 * (Math.abs(before) + Math.abs(number));
      Map.Entry<Double, Integer> start = starts.ceilingEntry(before - number - noise);
      if (number != 0
          && !table.row(order[i]).isRun()
          && start != null
          && start.getKey() <= before - number + noise) {
        startByEnd.put(i + 1, start.getValue());
        starts.putIfAbsent(before + number, i + 1);
      }
      before += number;
    }
    BitSet ends = new BitSet();
    for (Integer end = to; startByEnd.containsKey(end); end = startByEnd.get(end)) {
      ends.set(order[end - 1]);
    }
    return ends;
  }

  /** Rows of any label that are the sum of all others, or of all above them near the end. */
  private void sumsOfAllOthers() {
    RowSum all = sumWithout(apart);
    RowSum above = new RowSum(table);
    int first = apart.nextClearBit(0);
    int last = apart.previousClearBit(table.size() - 1);
    boolean named = table.textColumns != 0;
    for (int row = first; row <= last; row = apart.nextClearBit(row + 1)) {
      if (!table.row(row).isRun()) {
        Match match = all.matchOthers(row, SLACK);
        boolean atEnd = row == first || row == last;
        if (match.terms() >= 3 && (match.isBroad() || atEnd)) {
          boolean clear = named || match.columns() >= 2 || match.terms() >= 5;
          add(row, match.isTelling() && clear && !isCounted(row, match));
        } else if (match.isTelling() && (named || match.columns() >= 2) && !isCounted(row, match)) {
          add(row, named && atEnd && match.isLarge() && match.columns() >= 2);
        } else if (match.isBroad()
            && match.terms() == 2
            && match.size() >= 10
            && isNamedApart(row)) {
          add(row, false);
        } else if (last - row <= 3 && row < last) {
          Match upper = above.match(row, SLACK);
          if (named && upper.isTelling() && upper.terms() >= 3) {
            add(row, upper.isLarge() || upper.columns() >= 2);
          }
        }
      }
      above.add(row);
    }
  }

  /** Whether the row's label is not one of a series such as a, b, c or R1, R2, R3. */
  private boolean isNamedApart(int row) {
    int length = table.row(row).firstLength;
    return length > 0 && table.count(other -> other.firstLength == length) == 1;
  }

  /**
   * Whether the row's sum is small and it continues a count such as 1, 2, 3, as totals seldom do.
   */
  private boolean isCounted(int row, Match match) {
    if (match.others() == 0 || match.isLarge()) {
      return false;
    }
    int from = Math.max(0, Math.min(row - 1, table.size() - 3));
    for (double[] numbers : table.measures) {
      if (table.size() >= 3
          && numbers[from + 1] - numbers[from] == 1
          && numbers[from + 2] - numbers[from + 1] == 1) {
        return true;
      }
    }
    return false;
  }

  /** TotalRows that do not add up, because cells are withheld or rows were cut, and averages. */
  private void labelsAlone(IntPredicate declaredText) {
    BitSet labelled = where(row -> row.label != Label.NONE);
    RowSum data = sumWithout(labelled);
    int lastData = table.size() - 1;
    while (lastData >= 0 && (labelled.get(lastData) || apart.get(lastData))) {
      lastData--;
    }
    boolean rare = 3 * labelled.cardinality() <= table.size() + 3;
    BitSet totals = where(row -> row.label == Label.TOTAL);
    boolean mostExceed =
        2 * totals.stream().filter(data::isExceededBy).count() >= totals.cardinality();
    for (int row : labelled.stream().toArray()) {
      RowSketch sketch = table.row(row);
      boolean leading = sketch.labelColumn == sketch.firstFilled;
      boolean closing = row > lastData && lastData >= 0;
      boolean exceeds = data.isExceededBy(row);
      if (sketch.label == Label.TOTAL) {
        if ((closing && leading) || (exceeds && mostExceed && (closing || leading))) {
          addLabelled(row, declaredText);
        } else if (leading || mostExceed || rare) {
          add(row, false);
        }
      } else if (sketch.label == Label.MEAN) {
        if (closing && leading && (data.hasMean(row) || (row > 0 && findings.isLikely(row - 1)))) {
          add(row, true);
        }
      } else if ((closing || row == 0) && leading && exceeds && rare) {
        add(row, false);
      }
    }
  }

  private void add(int row, boolean likely) {
    findings.add(row, Kind.TOTAL, likely);
    apart.set(row);
  }

  private BitSet where(Predicate<RowSketch> test) {
    BitSet rows = new BitSet();
    for (int i = 0; i < table.size(); i++) {
      rows.set(i, !apart.get(i) && !table.row(i).isRun() && test.test(table.row(i)));
    }
    return rows;
  }

  private RowSum sumWithout(BitSet excluded) {
    RowSum sum = new RowSum(table);
    IntStream.range(0, table.size())
        .filter(row -> !excluded.get(row) && !apart.get(row))
        .forEach(sum::add);
    return sum;
  }
}
