package io.twofold.datasets.input;

import io.twofold.datasets.input.Inference.Verdict;
import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.source.SourceColumn;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.CanonicalText;
import io.twofold.datasets.value.CellReader;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Untyped rows. One pass tallies how their cells can be read, and later passes read them so. */
record GridInput(Grid grid, Rows rows, ReadOptions options) implements Input {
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

    CellTally newTally() {
      return new CellTally(wanted.role() != Wanted.Role.MEASURE);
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

  private record PartTally(List<CellTally> columns, List<RowSketch> rows) implements Serializable {}

  @Override
  public List<String> columnNames() {
    return grid.names();
  }

  @Override
  public Source read(List<Wanted> wanted) {
    List<Column> columns = wanted.stream().map(column -> Column.of(column, options)).toList();
    List<String> names = grid.names();
    int partCount = grid.splits().size();
    List<PartTally> parts =
        rows.scan((number, cursor) -> tally(cursor, columns, new Sketcher(names, partCount)));
    List<CellTally> tallies = columns.stream().map(Column::newTally).toList();
    for (PartTally part : parts) {
      for (int i = 0; i < tallies.size(); i++) {
        tallies.get(i).append(part.columns().get(i));
      }
    }
    DecimalMarks marks = new DecimalMarks(wanted, tallies, options.decimalMark(), grid.usualMark());
    List<String> warnings = new ArrayList<>(grid.warnings());
    warnings.addAll(checkLines(parts, columns, marks));
    List<Verdict> verdicts = settle(columns, tallies, new Inference(marks, options));
    List<SourceColumn> typed = new ArrayList<>();
    for (int i = 0; i < wanted.size(); i++) {
      Verdict verdict = verdicts.get(i);
      List<String> remarks = new ArrayList<>(verdict.remarks());
      if (tallies.get(i).nullWords() > 0) {
        remarks.add(tallies.get(i).nullWords() + " NA or the like as NULL");
      }
      warnings.addAll(verdict.warnings());
      warnings.addAll(Codes.warningsOfText(wanted.get(i), verdict, tallies.get(i)));
      typed.add(
          new SourceColumn(
              wanted.get(i).name(), verdict.reader().type(), String.join("; ", remarks)));
    }
    List<CellReader> readers = verdicts.stream().map(Verdict::reader).toList();
    return new Source(
        typed,
        rows.through(row -> convert(row, columns, readers)),
        List.of(grid.description()),
        warnings);
  }

  /** Each file has totals and notes of its own. Returns the warnings. */
  private List<String> checkLines(List<PartTally> parts, List<Column> columns, DecimalMarks marks) {
    SuspectLines suspects = new SuspectLines(options);
    IntPredicate declaredText =
        index -> columns.stream().anyMatch(c -> c.verbatim() && c.wanted().index() == index);
    long names = grid.origins().stream().map(origin -> origin.file().name()).distinct().count();
    int next = 0;
    for (Grid.Origin origin : grid.origins()) {
      List<RowSketch> sketches = new ArrayList<>();
      for (int end = next + origin.splits().size(); next < end; next++) {
        sketches.addAll(parts.get(next).rows());
      }
      String prefix = names > 1 ? origin.file().name() + ":" : "";
      if (options.severalTables() || names < grid.origins().size()) {
        prefix = origin.file().path().toUri().getPath() + ":";
      }
      SketchedTable table = new SketchedTable(sketches, grid.names().size(), marks::suggestsComma);
      suspects.search(origin, prefix, table, declaredText);
    }
    return suspects.refuseOrWarn();
  }

  /** Codes that were inferred to be values take one more pass, if some are spelled otherwise. */
  private List<Verdict> settle(List<Column> columns, List<CellTally> tallies, Inference inference) {
    List<Verdict> verdicts = new ArrayList<>();
    List<Integer> places = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      verdicts.add(inference.settle(columns.get(i).wanted(), tallies.get(i)));
      if (Codes.dependsOnSpelling(columns.get(i).wanted(), verdicts.get(i), tallies.get(i))) {
        places.add(i);
      }
    }
    if (places.isEmpty()) {
      return verdicts;
    }
    List<Column> codes = places.stream().map(columns::get).toList();
    List<CellReader> readers = places.stream().map(i -> verdicts.get(i).reader()).toList();
    List<Spellings> all = codes.stream().map(code -> new Spellings()).toList();
    for (Spellings[] part : rows.scan((number, cursor) -> spellings(cursor, codes, readers))) {
      for (int i = 0; i < part.length; i++) {
        all.get(i).append(part[i]);
      }
    }
    for (int i = 0; i < places.size(); i++) {
      int place = places.get(i);
      verdicts.set(
          place, Codes.settle(codes.get(i).wanted(), verdicts.get(place), all.get(i), options));
    }
    return verdicts;
  }

  private static PartTally tally(Cursor rows, List<Column> columns, Sketcher sketcher)
      throws IOException {
    List<CellTally> tallies = columns.stream().map(Column::newTally).toList();
    for (SourceRow row = rows.next(); row != null; row = rows.next()) {
      for (int i = 0; i < columns.size(); i++) {
        Column column = columns.get(i);
        CellTally tally = tallies.get(i);
        Object cell = column.tidyCell(row);
        if (cell != null && column.isNullWord(cell)) {
          tally.addNullWord();
          sketcher.nullWord(column.wanted().index());
        } else if (cell != null && column.verbatim()) {
          tally.addAsWritten(cell);
        } else if (cell != null && !cell.equals("") && tally.add(cell, row)) {
          sketcher.value(
              column.wanted().index(),
              tally.lastNumber(DecimalMark.POINT),
              tally.lastNumber(DecimalMark.COMMA));
        }
      }
      sketcher.add(row);
    }
    return new PartTally(tallies, List.of(sketcher.finish()));
  }

  private static Spellings[] spellings(Cursor rows, List<Column> columns, List<CellReader> readers)
      throws IOException {
    Spellings[] all = columns.stream().map(column -> new Spellings()).toArray(Spellings[]::new);
    for (SourceRow row = rows.next(); row != null; row = rows.next()) {
      for (int i = 0; i < all.length; i++) {
        CellReader reader = readers.get(i);
        if (columns.get(i).tidyCell(row) instanceof String text
            && !columns.get(i).isNullWord(text)
            && !text.isEmpty()) {
          // A code such as 12E345 is too large for any type.
          Object value = reader.read(text);
          all[i].add(text, value == null ? "" : CanonicalText.of(value, reader.type()), row);
        }
      }
    }
    return all;
  }

  private static SourceRow convert(SourceRow row, List<Column> columns, List<CellReader> readers) {
    @Nullable Object[] values = new Object[columns.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = columns.get(i).read(row, readers.get(i));
    }
    return row.with(values);
  }
}
