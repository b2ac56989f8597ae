package io.twofold.datasets.input;

import io.twofold.datasets.input.Findings.Kind;
import io.twofold.datasets.input.Wording.Note;
import java.util.stream.IntStream;

/** Finds the rows whose shape or words are not those of data: notes, headings and ragged lines. */
final class Notes {
  private final SketchedTable table;
  private final Findings findings;

  /** Of the rows with several cells: each column's longest first cell, and where they have text. */
  private final int[] longest = new int[RowSketch.COLUMNS];

  private long texts;
  private long headed;

  Notes(SketchedTable table, Findings findings) {
    this.table = table;
    this.findings = findings;
    for (RowSketch row : table.rows) {
      headed += row.note == Note.HEADED && row.values != 0 ? 1 : 0;
      if (row.values != 0 || (row.filled > 1 && row.note == Note.NONE)) {
        texts |= row.texts;
        if (row.firstFilled < longest.length) {
          longest[row.firstFilled] = Math.max(longest[row.firstFilled], row.firstLength);
        }
      }
    }
  }

  /** The rows that are odd wherever they stand. */
  void findAnywhere() {
    // In a table of text alone, such words may be what the column is for.
    boolean rare = 2 * table.count(row -> row.note == Note.HEADED) <= table.size();
    for (int i = 0; i < table.size(); i++) {
      RowSketch row = table.row(i);
      if (isNote(row, rare)) {
        findings.add(i, Kind.NOTE, true);
      }
      if (row.oddWidth > table.width) {
        findings.add(i, Kind.LONG, true);
      } else if (row.oddWidth > 0 && row.isLoneText()) {
        findings.add(i, Kind.SHORT, true);
      }
    }
  }

  /** The rows that are odd for their place. Call it once the totals are known. */
  void findByPlace(LineRanges skipped) {
    int footer = table.size();
    while (footer > 0 && (findings.isLikely(footer - 1) || isWordy(table.row(footer - 1)))) {
      footer--;
    }
    boolean gapless = IntStream.range(1, footer).noneMatch(i -> hasGapAbove(i, skipped));
    boolean begun = false;
    for (int i = footer; i < table.size(); i++) {
      if (begun) {
        findings.likely.replace(i, Kind.SHORT, Kind.NOTE);
      }
      begun |= findings.isLikely(i) || (gapless && footer > 1 && hasGapAbove(i, skipped));
      if (begun) {
        findings.add(i, Kind.NOTE, true);
      }
    }
    if (table.size() > 2 && isUnits(table.row(0)) && !findings.likely.isEmpty()) {
      findings.add(0, Kind.NOTE, true);
    }
    findLoneTexts(footer);
    findShortRows();
  }

  private boolean isNote(RowSketch row, boolean headingsAreRare) {
    if (row.repeatsHeader) {
      return true;
    }
    if (row.values != 0) {
      return row.note == Note.HEADED && headed <= 2 && headingsAreRare;
    }
    if (!isWordy(row) && !(row.note == Note.HEADED && headingsAreRare)) {
      return false;
    }
    boolean stray = (row.texts & table.valueColumns & ~texts) != 0;
    int usual = row.firstFilled < longest.length ? longest[row.firstFilled] : 0;
    return switch (row.note) {
      case HEADED -> true;
      case MARKED -> stray || usual > 0;
      case SENTENCE -> stray || (usual > 0 && 2 * row.firstLength > 3 * usual);
      case NONE -> stray && row.isLoneText() && table.width > 1;
    };
  }

  /** Whether it has only text, and either one cell of several or text where numbers belong. */
  private boolean isWordy(RowSketch row) {
    return row.values == 0
        && ((row.isLoneText() && table.width > 1)
            || (row.texts & table.valueColumns) != 0
            || (row.oddWidth > 0 && table.valueColumns != 0));
  }

  private boolean isUnits(RowSketch row) {
    return row.values == 0 && (row.texts & table.valueColumns) != 0;
  }

  private boolean hasGapAbove(int index, LineRanges skipped) {
    RowSketch above = table.row(index - 1);
    long line = table.row(index).line;
    return !above.isRun() && line > above.line + 1 && !skipped.contains(line - 1);
  }

  /** A name beside NULLs looks just like a heading, so these are only warned of. */
  private void findLoneTexts(int footer) {
    long lone =
        IntStream.range(0, table.size())
            .filter(i -> table.row(i).isLoneText() && !findings.isLikely(i))
            .count();
    for (int i = 0; i < table.size() && table.width > 1; i++) {
      RowSketch row = table.row(i);
      boolean apart = table.width > 2 || row.note != Note.NONE || i == 0 || i >= footer;
      if (row.isLoneText() && (2 * lone <= table.size() ? apart : row.note != Note.NONE)) {
        findings.add(i, Kind.NOTE, false);
      }
    }
  }

  /** Many short rows are a habit of the file's writer. A single one may have lost a cell. */
  private void findShortRows() {
    int[] rows =
        IntStream.range(0, table.size())
            .filter(i -> table.row(i).oddWidth > 0 && !findings.isLikely(i))
            .toArray();
    for (int i : rows) {
      int width = table.row(i).oddWidth;
      boolean lacksValue = width < RowSketch.COLUMNS && table.valueColumns >>> width != 0;
      findings.add(i, Kind.SHORT, rows.length == 1 && (lacksValue || i == table.size() - 1));
    }
  }
}
