package io.twofold.datasets.source;

import org.jspecify.annotations.Nullable;

/** The cells of one row, and where it stands. Messages give the place and never a cell. */
public final class SourceRow {
  private final String placeFormat;
  private final long number;
  private final @Nullable Object[] cells;
  private final int oddWidth;

  /** The format, such as "line # of a.csv", has its first # where the number goes. */
  public SourceRow(String placeFormat, long number, @Nullable Object[] cells) {
    this(placeFormat, number, cells, 0);
  }

  private SourceRow(String placeFormat, long number, @Nullable Object[] cells, int oddWidth) {
    this.oddWidth = oddWidth;
    this.placeFormat = placeFormat;
    this.number = number;
    this.cells = cells;
  }

  public int width() {
    return cells.length;
  }

  /** Null also past the last cell. */
  public @Nullable Object cell(int index) {
    return index < cells.length ? cells[index] : null;
  }

  public long number() {
    return number;
  }

  public String place() {
    return placeFormat.replaceFirst("#", Long.toString(number));
  }

  public SourceRow with(@Nullable Object[] newCells) {
    return new SourceRow(placeFormat, number, newCells, oddWidth);
  }

  /** How many cells its line has, if the header has another number; else 0. */
  public int oddWidth() {
    return oddWidth;
  }

  public SourceRow withOddWidth(int width) {
    return new SourceRow(placeFormat, number, cells, width);
  }
}
