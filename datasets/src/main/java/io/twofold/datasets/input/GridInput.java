package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.source.SourceColumn;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.CellReader;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Untyped rows. One pass tallies how their cells can be read, and later passes read them so. */
record GridInput(Grid grid, Rows rows, ReadOptions options) implements Input {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)\\s*((grand |sub)?totals?|sum|summe|gesamt|totaal|totale)\\s*:?\\s*");

  /**
   * One column's cells on their way to values.
   *
   * @param verbatim whether the owner declared it as text, which is then taken as written
   */
  private record Column(Wanted wanted, boolean verbatim, Set<String> nullWords)
      implements Serializable {

    static Column of(Wanted wanted, ReadOptions options) {
      boolean verbatim = wanted.declared() != null && wanted.declared().isText();
      Set<String> usual = verbatim ? Set.of() : Cells.NULL_WORDS;
      List<String> given = options.nullWords();
      return new Column(wanted, verbatim, given == null ? usual : Set.copyOf(given));
    }

    @Nullable Object tidyCell(SourceRow row) {
      Object cell = row.cell(wanted.index());
      return cell instanceof String text && !verbatim ? Cells.tidy(text) : cell;
    }

    boolean isNullWord(Object cell) {
      return cell instanceof String text && !text.isEmpty() && nullWords.contains(text);
    }

    @Nullable Object read(SourceRow row, CellReader reader) {
      Object cell = tidyCell(row);
      if (cell == null || isNullWord(cell) || (cell.equals("") && !reader.type().isText())) {
        return null;
      }
      Object value =
          cell instanceof String text ? reader.read(text) : reader.read((BigDecimal) cell);
      if (value == null) {
        throw new Refusal(
            "The cell at %s, column '%s', is no %s."
                .formatted(row.place(), wanted.name(), reader.type().ddl()),
            "Correct it, name it as missing with --null TEXT, or give the column another --type.");
      }
      return value;
    }
  }

  /**
   * What one part holds.
   *
   * @param total the place of its last row, if that is labelled as a total
   */
  private record PartTally(List<CellTally> columns, boolean empty, @Nullable String total)
      implements Serializable {}

  @Override
  public List<String> columnNames() {
    return grid.names();
  }

  @Override
  public Source read(List<Wanted> wanted) {
    List<Column> columns = wanted.stream().map(column -> Column.of(column, options)).toList();
    List<CellTally> tallies = wanted.stream().map(column -> new CellTally()).toList();
    String total = null;
    for (PartTally part : rows.scan((number, cursor) -> tally(cursor, columns))) {
      for (int i = 0; i < tallies.size(); i++) {
        tallies.get(i).append(part.columns().get(i));
      }
      total = part.empty() ? total : part.total();
    }
    if (total != null) {
      throw new Refusal(
          "The last row, at " + total + ", looks like a row of totals.",
          "Leave it out with --skip-line N. If it is data, give its label's column --type STRING.");
    }
    Inference inference = new Inference(tallies, options, grid.commaLikely());
    List<CellReader> readers = new ArrayList<>();
    List<SourceColumn> typed = new ArrayList<>();
    for (int i = 0; i < wanted.size(); i++) {
      Inference.Verdict verdict = inference.settle(wanted.get(i), tallies.get(i));
      List<String> remarks = new ArrayList<>(verdict.remarks());
      if (tallies.get(i).nullWords() > 0) {
        remarks.add(tallies.get(i).nullWords() + " NA or the like as NULL");
      }
      readers.add(verdict.reader());
      typed.add(
          new SourceColumn(
              wanted.get(i).name(), verdict.reader().type(), String.join("; ", remarks)));
    }
    return new Source(
        typed,
        rows.through(row -> convert(row, columns, readers)),
        List.of(grid.description()),
        grid.warnings());
  }

  private static PartTally tally(Cursor rows, List<Column> columns) throws IOException {
    List<CellTally> tallies = columns.stream().map(column -> new CellTally()).toList();
    SourceRow last = null;
    for (SourceRow row = rows.next(); row != null; row = rows.next()) {
      last = row;
      for (int i = 0; i < columns.size(); i++) {
        Column column = columns.get(i);
        Object cell = column.tidyCell(row);
        if (cell != null && column.isNullWord(cell)) {
          tallies.get(i).addNullWord();
        } else if (cell != null && !cell.equals("") && !column.verbatim()) {
          tallies.get(i).add(cell, row);
        }
      }
    }
    boolean total = last != null && isTotal(last, columns);
    return new PartTally(tallies, last == null, last != null && total ? last.place() : null);
  }

  private static boolean isTotal(SourceRow row, List<Column> columns) {
    int label = Header.firstFilled(row);
    return row.cell(label) instanceof String text
        && TOTAL.matcher(text).matches()
        && columns.stream().noneMatch(each -> each.wanted().index() == label && each.verbatim());
  }

  private static SourceRow convert(SourceRow row, List<Column> columns, List<CellReader> readers) {
    @Nullable Object[] values = new Object[columns.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = columns.get(i).read(row, readers.get(i));
    }
    return row.with(values);
  }
}
