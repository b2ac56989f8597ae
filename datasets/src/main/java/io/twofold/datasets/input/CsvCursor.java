package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.Limits;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The records of RFC 4180 text, with any line ends and with spaces around cells. An empty cell is
 * null, and a quoted one is "". Spark's parser mends broken quotes in silence and tells neither a
 * record's line nor its offset, which refusals and splitting need.
 */
final class CsvCursor implements Cursor {
  private static final int END = -1;

  private final Reader text;
  private final char delimiter;
  private final String file;
  private final String placeFormat;
  private final char[] buffer = new char[1 << 14];
  private final List<@Nullable Object> cells = new ArrayList<>();
  private final StringBuilder cell = new StringBuilder();
  private int at;
  private int filled;
  private long passed;
  private long line;

  CsvCursor(Reader text, char delimiter, String file, long firstLine) {
    this.text = text;
    this.delimiter = delimiter;
    this.file = file;
    this.placeFormat = "line # of " + file;
    this.line = firstLine;
  }

  @Override
  public @Nullable SourceRow next() throws IOException {
    if (peek() == END) {
      return null;
    }
    long first = line;
    cells.clear();
    do {
      boolean quoted = readCell();
      cells.add(quoted || !cell.isEmpty() ? cell.toString() : null);
      if (cells.size() > 4 * Limits.COLUMNS) {
        throw new Refusal(
            "Line %d of %s has more than %d cells.".formatted(first, file, Limits.COLUMNS),
            "Share the columns that the study needs.");
      }
    } while (endCell());
    return new SourceRow(placeFormat, first, cells.toArray());
  }

  /** Passes one record, and returns whether there was one. */
  boolean skip() throws IOException {
    if (peek() == END) {
      return false;
    }
    do {
      readCell();
    } while (endCell());
    return true;
  }

  /** How many characters come before the next record. */
  long position() {
    return passed + at;
  }

  /** The line on which the next record starts. */
  long line() {
    return line;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  /** Reads up to the delimiter or line end, and returns whether the cell was quoted. */
  private boolean readCell() throws IOException {
    cell.setLength(0);
    skipSpaces();
    if (peek() == '"') {
      readQuoted();
      return true;
    }
    while (!endsCell(peek())) {
      int from = at;
      while (at < filled && !endsCell(buffer[at])) {
        at++;
      }
      cell.append(buffer, from, at - from);
      checkLength(line);
    }
    while (!cell.isEmpty() && isSpace(cell.charAt(cell.length() - 1))) {
      cell.setLength(cell.length() - 1);
    }
    return false;
  }

  private void readQuoted() throws IOException {
    long first = line;
    at++;
    while (true) {
      int c = peek();
      if (c == END) {
        throw brokenQuote(first, "is never closed");
      }
      at++;
      if (c == '"') {
        if (peek() != '"') {
          break;
        }
        at++;
      } else if (c == '\n' || (c == '\r' && peek() != '\n')) {
        line++;
      }
      cell.append((char) c);
      checkLength(first);
    }
    skipSpaces();
    if (!endsCell(peek())) {
      throw brokenQuote(first, "closes in the middle of its cell");
    }
  }

  /** Passes what ends a cell, and returns whether its record goes on. */
  private boolean endCell() throws IOException {
    int c = peek();
    if (c == END) {
      return false;
    }
    at++;
    if (c == delimiter) {
      return true;
    }
    if (c == '\r' && peek() == '\n') {
      at++;
    }
    line++;
    return false;
  }

  private void skipSpaces() throws IOException {
    while (isSpace(peek())) {
      at++;
    }
  }

  private boolean isSpace(int c) {
    return (c == ' ' || c == '\t') && c != delimiter;
  }

  private boolean endsCell(int c) {
    return c == delimiter || c == '\n' || c == '\r' || c == END;
  }

  private int peek() throws IOException {
    if (at == filled) {
      passed += filled;
      at = 0;
      filled = Math.max(0, text.read(buffer));
    }
    return at < filled ? buffer[at] : END;
  }

  private void checkLength(long first) {
    if (cell.length() > Limits.CELL_CHARACTERS) {
      throw new Refusal(
          "A cell at line %d of %s has more than %d characters."
              .formatted(first, file, Limits.CELL_CHARACTERS),
          "Shorten it, or close its quote.");
    }
  }

  private Refusal brokenQuote(long first, String fault) {
    return new Refusal(
        "A quote that opens at line %d of %s %s.".formatted(first, file, fault),
        "Close it, and write a quote inside a quoted cell as two (\"\").");
  }
}
