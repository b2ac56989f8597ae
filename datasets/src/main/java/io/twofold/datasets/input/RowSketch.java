package io.twofold.datasets.input;

import io.twofold.datasets.input.Wording.Label;
import io.twofold.datasets.input.Wording.Note;
import java.io.Serializable;

/**
 * What tells a total or a note from data: one row's numbers, and the kinds of its cells. In a long
 * table, one sketch stands for a run of ordinary rows, and holds their sums. It prints nothing.
 */
final class RowSketch implements Serializable {
  /** Only so many of a table's columns are looked at: one for each bit of a mask. */
  static final int COLUMNS = Long.SIZE;

  private static final long serialVersionUID = 1L;

  /** At 2c the number in column c under a decimal point, at 2c + 1 under a comma; else NaN. */
  final double[] numbers;

  long line;
  long rows = 1;

  /** The columns that hold a number, a date or a boolean. */
  long values;

  /** The columns that hold other text. A NULL is in neither mask. */
  long texts;

  int filled;
  int firstFilled;
  int firstLength;

  /** How many cells the line has, if the header has another number; else 0. */
  int oddWidth;

  Label label = Label.NONE;
  int labelColumn;
  Note note = Note.NONE;
  boolean repeatsHeader;

  RowSketch(double[] numbers) {
    this.numbers = numbers;
  }

  boolean isRun() {
    return rows > 1;
  }

  /** Whether all that it has is one cell of text. */
  boolean isLoneText() {
    return filled == 1 && values == 0 && texts != 0;
  }

  boolean hasValue(int column) {
    return (values >>> column & 1) != 0;
  }

  boolean hasText(int column) {
    return (texts >>> column & 1) != 0;
  }

  /** A run of the rows of both. */
  RowSketch plus(RowSketch next) {
    RowSketch run = isRun() ? this : new RowSketch(numbers.clone());
    for (int i = 0; i < numbers.length; i++) {
      if (!Double.isNaN(next.numbers[i])) {
        run.numbers[i] = (Double.isNaN(numbers[i]) ? 0 : numbers[i]) + next.numbers[i];
      }
    }
    run.line = line;
    run.rows = rows + next.rows;
    run.values = values | next.values;
    run.texts = texts | next.texts;
    return run;
  }
}
