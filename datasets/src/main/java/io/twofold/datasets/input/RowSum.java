package io.twofold.datasets.input;

import java.util.Arrays;

/** The sum of some rows in each column of numbers, to which another row is compared. */
final class RowSum {
  private static final double NOISE = 1e-11;

  /** In units of the last digit: a sum this large is seldom met by chance. */
  private static final double LARGE = 1000;

  private final SketchedTable table;
  private final double[] sums;
  private final double[] greatest;
  private final long[] terms;
  private long rows;

  /**
   * How a row compares to a sum.
   *
   * @param columns in how many it equals the sum
   * @param others in how many it has another number
   * @param terms the most numbers other than zero that an equal sum has
   * @param size the greatest equal sum, in units of its last digit
   * @param stepwise whether the equal sums are like 10 + 20 = 30, which made-up data is full of
   */
  record Match(int columns, int others, long terms, double size, boolean stepwise) {
    boolean any() {
      return columns > 0;
    }

    /** TotalRows leave out ids, years and rates, so some columns may differ. */
    boolean isBroad() {
      return any()
          && (columns >= others || (size >= LARGE && terms >= 2) || (size >= 20 && terms >= 5));
    }

    /** Whether it is more than small numbers do by chance. */
    boolean isTelling() {
      return isBroad() && terms >= 2 && !stepwise && (size >= 10 || columns >= 2);
    }

    boolean isLarge() {
      return size >= LARGE;
    }
  }

  RowSum(SketchedTable table) {
    this.table = table;
    sums = new double[table.measures.length];
    greatest = new double[sums.length];
    terms = new long[sums.length];
  }

  void add(int row) {
    RowSketch sketch = table.row(row);
    rows += sketch.rows;
    for (int i = 0; i < sums.length; i++) {
      double number = table.measures[i][row];
      if (Math.abs(number) > 0) {
        sums[i] += number;
        greatest[i] = Math.max(greatest[i], Math.abs(number) / (double) sketch.rows);
        terms[i] += sketch.rows;
      }
    }
  }

  void clear() {
    Arrays.fill(sums, 0);
    Arrays.fill(greatest, 0);
    Arrays.fill(terms, 0);
    rows = 0;
  }

  /** Compares a row that is not in the sum. Rounding may put it off by the given fraction. */
  Match match(int row, double slack) {
    return compare(row, slack, 0);
  }

  /** Compares a row that is in the sum to all the others. */
  Match matchOthers(int row, double slack) {
    return compare(row, slack, 1);
  }

  /** Whether some number of a row is above all those in the sum. */
  boolean isExceededBy(int row) {
    for (int i = 0; i < sums.length; i++) {
      if (terms[i] > 0 && Math.abs(table.measures[i][row]) > greatest[i]) {
        return true;
      }
    }
    return false;
  }

  boolean hasMean(int row) {
    for (int i = 0; i < sums.length; i++) {
      if (rows > 1
          && Math.abs(sums[i] / (double) rows - table.measures[i][row]) <= table.units[i]) {
        return true;
      }
    }
    return false;
  }

  private Match compare(int row, double slack, int included) {
    int columns = 0;
    int others = 0;
    long mostTerms = 0;
    double size = 0;
    int steps = 0;
    for (int i = 0; i < sums.length; i++) {
      double number = table.measures[i][row];
      double sum = sums[i] - included * number;
      if (Double.isNaN(number) || (number == 0 && sum == 0)) {
        continue;
      }
      long count = terms[i] - included;
      double magnitude = Math.abs(number);
      double rounding = Math.min((double) (count + 1) * table.units[i] / 2, slack * magnitude);
      if (number == 0 || Math.abs(sum - number) > Math.max(rounding, NOISE * magnitude)) {
        // A year that every row has says nothing either way.
        others += count > 1 && sum == (double) count * number ? 0 : 1;
        continue;
      }
      columns++;
      mostTerms = Math.max(mostTerms, count);
      size = Math.max(size, magnitude / table.units[i]);
      steps += count == 2 && hasThirdOrHalf(i, row, magnitude) ? 1 : 0;
    }
    return new Match(columns, others, mostTerms, size, steps > 0 && mostTerms == 2);
  }

  /** Whether a neighbour makes it 10 + 20 or 15 + 15. */
  private boolean hasThirdOrHalf(int measure, int row, double sum) {
    for (int near = Math.max(0, row - 2); near < Math.min(table.size(), row + 3); near++) {
      double ratio = sum / Math.abs(table.measures[measure][near]);
      if (Math.abs(ratio - 3) < NOISE || Math.abs(ratio - 2) < NOISE) {
        return true;
      }
    }
    return false;
  }
}
