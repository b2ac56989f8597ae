package io.twofold.datasets.input;

import io.twofold.datasets.input.Wording.Label;
import io.twofold.datasets.input.Wording.Note;
import io.twofold.datasets.source.SourceRow;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Sketches the rows of one part in bounded memory. The first rows, the last ones and those that
 * stand out get a sketch each, and the rows between them are summed in runs.
 */
final class Sketcher {
  /** About how many numbers the sketches of a whole table's first rows hold. */
  private static final int NUMBERS = 1 << 19;

  private static final int EDGE_ROWS = 32;
  private static final int LABEL_CELLS = 4;
  private static final int CACHED_LABELS = 1024;

  private final List<String> names;
  private final int width;
  private final int budget;
  private final List<RowSketch> sketches = new ArrayList<>();
  private final Deque<RowSketch> latest = new ArrayDeque<>();
  private final Map<String, Label> labels = new HashMap<>();
  private final double[] magnitudes;
  private RowSketch next;
  private long nulls;
  private int plainlyOdd;
  private int slightlyOdd;
  private boolean inRun;

  Sketcher(List<String> names, int parts) {
    this.names = names;
    width = Math.min(names.size(), RowSketch.COLUMNS);
    budget = Math.max(EDGE_ROWS, NUMBERS / (2 * width + 8) / Math.max(1, parts));
    magnitudes = new double[2 * width];
    next = blank();
  }

  /** Says that a cell of the coming row is a number, a date or a boolean. NaN is for no number. */
  void value(int column, double underPoint, double underComma) {
    if (column < width) {
      next.values |= 1L << column;
      next.numbers[2 * column] = Double.isFinite(underPoint) ? underPoint : Double.NaN;
      next.numbers[2 * column + 1] = Double.isFinite(underComma) ? underComma : Double.NaN;
    }
  }

  /** Says that a cell of the coming row is a word for NULL. */
  void nullWord(int column) {
    nulls |= column < width ? 1L << column : 0;
  }

  void add(SourceRow row) {
    RowSketch sketch = next;
    sketch.line = row.number();
    sketch.oddWidth = row.oddWidth();
    String first = null;
    for (int i = 0; i < row.width(); i++) {
      Object cell = row.cell(i);
      boolean known = i < width && ((sketch.values | nulls) >>> i & 1) != 0;
      if (!known && Cells.isBlank(cell)) {
        continue;
      }
      sketch.firstFilled = sketch.filled++ == 0 ? i : sketch.firstFilled;
      if (!known && i < width && cell instanceof String text) {
        first = sketch.filled == 1 ? text.strip() : first;
        addText(sketch, i, text);
      }
    }
    if (first != null) {
      sketch.firstLength = first.length();
      sketch.note = Wording.note(first, sketch.values != 0);
      sketch.repeatsHeader = sketch.values == 0 && repeatsHeader(row);
    }
    latest.add(sketch);
    if (latest.size() > EDGE_ROWS) {
      keepOrSum(latest.remove());
    }
    next = blank();
    nulls = 0;
  }

  RowSketch[] finish() {
    sketches.addAll(latest);
    return sketches.toArray(RowSketch[]::new);
  }

  private void addText(RowSketch sketch, int column, String text) {
    sketch.texts |= 1L << column;
    if (Long.bitCount(sketch.texts) > LABEL_CELLS) {
      return;
    }
    Label label = labels.get(text);
    if (label == null) {
      label = Wording.label(Cells.tidy(text));
      if (labels.size() < CACHED_LABELS) {
        labels.put(text, label);
      }
    }
    if (label.compareTo(sketch.label) > 0) {
      sketch.label = label;
      sketch.labelColumn = column;
    }
  }

  private boolean repeatsHeader(SourceRow row) {
    for (int i = 0; i < width; i++) {
      if (!(row.cell(i) instanceof String text && text.strip().equalsIgnoreCase(names.get(i)))) {
        return false;
      }
    }
    return width > 1;
  }

  private void keepOrSum(RowSketch sketch) {
    boolean plain =
        outweighsThoseAbove(sketch)
            || sketch.label == Label.TOTAL
            || sketch.note.compareTo(Note.MARKED) >= 0
            || sketch.repeatsHeader
            || (sketch.oddWidth > 0 && (sketch.isLoneText() || sketch.oddWidth > names.size()));
    boolean slight =
        sketch.label != Label.NONE
            || sketch.isLoneText()
            || sketch.oddWidth > 0
            || sketch.firstFilled > 0;
    if (sketches.size() < budget
        || (plain && plainlyOdd++ < budget)
        || (slight && slightlyOdd++ < budget)) {
      sketches.add(sketch);
      inRun = false;
    } else if (inRun) {
      sketches.set(sketches.size() - 1, sketches.get(sketches.size() - 1).plus(sketch));
    } else {
      sketches.add(sketch);
      inRun = true;
    }
  }

  /** As a total of them, or of the whole table, does. */
  private boolean outweighsThoseAbove(RowSketch sketch) {
    boolean outweighs = false;
    for (int i = 0; i < magnitudes.length; i++) {
      double size = Math.abs(sketch.numbers[i]);
      if (size > 0) {
        outweighs |= 2 * size > magnitudes[i];
        magnitudes[i] += size;
      }
    }
    return outweighs;
  }

  private RowSketch blank() {
    double[] numbers = new double[2 * width];
    Arrays.fill(numbers, Double.NaN);
    return new RowSketch(numbers);
  }
}
