package io.twofold.datasets.input;

import io.twofold.datasets.TestSpark;
import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.Input.Wanted.Role;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.CanonicalText;
import io.twofold.datasets.value.ColumnType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A file as the reader understands it, with each value as its canonical text. */
record ReadTable(List<String> columns, List<List<String>> rows) {
  static ReadTable of(Path file) {
    return of(file, ReadOptions.DETECT, null);
  }

  /** A type that is not null is declared for every column. */
  static ReadTable of(Path file, ReadOptions options, ColumnType type) {
    return of(source(file, options, type, Role.MEASURE));
  }

  /** Every column has the role. */
  static Source source(Path file, ReadOptions options, ColumnType type, Role role) {
    Input input = FileInput.open(TestSpark.STORAGE, TestSpark::session, file.toString(), options);
    List<String> names = input.columnNames();
    return input.read(
        IntStream.range(0, names.size())
            .mapToObj(i -> new Input.Wanted(i, names.get(i), type, role))
            .toList());
  }

  static ReadTable of(Source source) {
    List<ColumnType> types = source.columns().stream().map(column -> column.type()).toList();
    List<List<String>> rows = new ArrayList<>();
    source
        .rows()
        .scan(
            (part, cursor) -> {
              ArrayList<List<String>> some = new ArrayList<>();
              for (SourceRow row = cursor.next(); row != null; row = cursor.next()) {
                List<String> cells = new ArrayList<>();
                for (int i = 0; i < types.size(); i++) {
                  Object cell = row.cell(i);
                  cells.add(cell == null ? null : CanonicalText.of(cell, types.get(i)));
                }
                some.add(cells);
              }
              return some;
            })
        .forEach(rows::addAll);
    return new ReadTable(
        source.columns().stream().map(each -> each.name() + " " + each.type().ddl()).toList(),
        rows);
  }

  List<String> column(int index) {
    return rows.stream().map(row -> row.get(index)).toList();
  }
}
