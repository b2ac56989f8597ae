package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.Input.Wanted;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.source.SourceColumn;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.CanonicalText;
import io.twofold.datasets.value.CellReader;
import io.twofold.datasets.value.ColumnType;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finishes the rows of an input that has types of its own: a DataFrame or Parquet. */
final class TypedRows {
  private TypedRows() {}

  /** Converts the stored columns to their declared types. It closes the rows if it fails. */
  static Source source(
      List<Wanted> wanted, List<SourceColumn> stored, Rows rows, int parts, List<String> notes) {
    List<SourceColumn> columns = new ArrayList<>();
    for (int i = 0; i < stored.size(); i++) {
      SourceColumn from = stored.get(i);
      ColumnType to = wanted.get(i).declared();
      columns.add(
          to == null || to.equals(from.type())
              ? from
              : new SourceColumn(from.name(), to, "from " + from.type().ddl()));
    }
    Rows converted =
        columns.equals(stored) ? rows : rows.through(row -> convert(row, stored, columns));
    try {
      return new Source(columns, converted, notes, totals(converted, columns, parts));
    } catch (RuntimeException e) {
      rows.close();
      throw e;
    }
  }

  private static SourceRow convert(SourceRow row, List<SourceColumn> from, List<SourceColumn> to) {
    @Nullable Object[] cells = new Object[from.size()];
    for (int i = 0; i < cells.length; i++) {
      Object value = row.cell(i);
      ColumnType type = to.get(i).type();
      cells[i] =
          value == null || type.equals(from.get(i).type())
              ? value
              : CellReader.canonical(type).read(CanonicalText.of(value, from.get(i).type()));
      if (value != null && cells[i] == null) {
        throw new Refusal(
            "The value at %s, column '%s', is no %s."
                .formatted(row.place(), to.get(i).name(), type.ddl()),
            "Correct it, or give the column another --type.");
      }
    }
    return row.with(cells);
  }

  /** A program made these rows, and no flag leaves one out, so totals are only warned of. */
  private static List<String> totals(Rows rows, List<SourceColumn> columns, int parts) {
    List<RowSketch> sketches = new ArrayList<>();
    for (RowSketch[] part : rows.scan((index, cursor) -> sketch(cursor, columns, parts))) {
      sketches.addAll(List.of(part));
    }
    long number = 1;
    for (RowSketch sketch : sketches) {
      sketch.line = number;
      number += sketch.rows;
    }
    SketchedTable table = new SketchedTable(sketches, columns.size(), column -> false);
    Findings findings = new Findings(new BitSet());
    new Notes(table, findings).findAnywhere();
    TotalRows.find(table, column -> false, findings);
    findings.possible.forEach(findings.likely::putIfAbsent);
    NavigableSet<Long> numbers = new TreeSet<>();
    findings.likely.keySet().forEach(row -> numbers.add(table.row(row).line));
    if (numbers.isEmpty()) {
      return List.of();
    }
    return List.of(
        (numbers.size() == 1
                    ? "Row %s may be a total of other rows or a note, and was read as data."
                    : "Rows %s may be totals of other rows or notes, and were read as data.")
                .formatted(SuspectLines.brief(numbers))
            + " Filter out what is none before sharing.");
  }

  private static RowSketch[] sketch(Cursor rows, List<SourceColumn> columns, int parts)
      throws IOException {
    Sketcher sketcher = new Sketcher(columns.stream().map(SourceColumn::name).toList(), parts);
    for (SourceRow row = rows.next(); row != null; row = rows.next()) {
      for (int i = 0; i < columns.size(); i++) {
        if (row.cell(i) instanceof Number value) {
          ColumnType type = columns.get(i).type();
          boolean summed = !type.isTemporal() && type.kind() != ColumnType.Kind.BOOLEAN;
          sketcher.value(i, summed ? value.doubleValue() : Double.NaN, Double.NaN);
        }
      }
      sketcher.add(row);
    }
    return sketcher.finish();
  }
}
