package io.twofold.datasets.input;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The sketches of one file's rows, and what most of them hold in each column. */
final class SketchedTable {
  private static final int MOST_PLACES = 6;

  final List<RowSketch> rows;
  final int width;

  /** The columns that mostly hold numbers, dates or booleans. */
  final long valueColumns;

  /** The columns that mostly hold text. */
  final long textColumns;

  /** For each column that mostly holds numbers, each row's number or NaN. */
  final double[][] measures;

  /** For each of those, the place of its last digit: 1 for integers, 0.01 for cents. */
  final double[] units;

  SketchedTable(List<RowSketch> rows, int width, IntPredicate hasDecimalComma) {
    this.rows = rows;
    this.width = width;
    long values = 0;
    long texts = 0;
    int columns = Math.min(width, RowSketch.COLUMNS);
    for (int i = 0; i < columns; i++) {
      int column = i;
      long valued = count(row -> row.hasValue(column));
      // A long footer must not make text of a short table's first column.
      long worded = count(row -> row.hasText(column) && (valued == 0 || !row.isLoneText()));
      values |= valued > 0 && valued >= worded ? 1L << column : 0;
      texts |= worded > valued ? 1L << column : 0;
    }
    valueColumns = values;
    textColumns = texts;
    measures =
        IntStream.range(0, columns)
            .filter(column -> (valueColumns >>> column & 1) != 0)
            .map(column -> 2 * column + (hasDecimalComma.test(column) ? 1 : 0))
            .filter(slot -> rows.stream().anyMatch(row -> !Double.isNaN(row.numbers[slot])))
            .mapToObj(slot -> rows.stream().mapToDouble(row -> row.numbers[slot]).toArray())
            .toArray(double[][]::new);
    units = IntStream.range(0, measures.length).mapToDouble(i -> unit(measures[i])).toArray();
  }

  int size() {
    return rows.size();
  }

  RowSketch row(int index) {
    return rows.get(index);
  }

  long count(Predicate<RowSketch> test) {
    return rows.stream().filter(test).count();
  }

  private double unit(double[] numbers) {
    int places = 0;
    double scale = 1;
    for (int i = 0; i < numbers.length; i++) {
      while (places < MOST_PLACES
          && !rows.get(i).isRun()
          && Math.abs(numbers[i] * scale - Math.rint(numbers[i] * scale)) > 1e-4) {
        places++;
        scale *= 10;
      }
    }
    return 1 / scale;
  }
}
