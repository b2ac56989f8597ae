package io.twofold.datasets.share;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.SourceRow;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The pass that fixes the number of each row, and learns what the manifest will say. */
record Survey(List<Part> parts, List<ColumnSurvey> columns) implements Serializable {

  /**
   * One part of the source.
   *
   * @param fingerprint of its values in their order, to notice a source that changes
   */
  record Part(long firstRow, long rows, long fingerprint) implements Serializable {}

  static Survey of(Rows rows, List<Exposure> exposures) {
    List<Part> parts = new ArrayList<>();
    List<ColumnSurvey> columns = exposures.stream().map(ColumnSurvey::new).toList();
    long firstRow = 0;
    for (Survey one : rows.scan((part, cursor) -> ofPart(cursor, exposures))) {
      parts.add(new Part(firstRow, one.rows(), one.parts.get(0).fingerprint()));
      firstRow += one.rows();
      for (int i = 0; i < columns.size(); i++) {
        columns.get(i).append(one.columns.get(i));
      }
    }
    return new Survey(parts, columns);
  }

  static long extend(long fingerprint, SourceRow row) {
    long mixed = fingerprint;
    for (int i = 0; i < row.width(); i++) {
      Object value = row.cell(i);
      long hash = value instanceof Long whole ? whole : Objects.hashCode(value);
      mixed =
          Long.rotateLeft(
              (mixed + hash + (value == null ? 0 : 1L << 40)) * 0x9E3779B97F4A7C15L, 29);
    }
    return mixed;
  }

  long rows() {
    return parts.stream().mapToLong(Part::rows).sum();
  }

  private static Survey ofPart(Cursor cursor, List<Exposure> exposures) throws IOException {
    List<ColumnSurvey> columns = exposures.stream().map(ColumnSurvey::new).toList();
    long rows = 0;
    long fingerprint = 0;
    for (SourceRow row = cursor.next(); row != null; row = cursor.next()) {
      rows++;
      fingerprint = extend(fingerprint, row);
      for (int i = 0; i < columns.size(); i++) {
        columns.get(i).add(row.cell(i), row);
      }
    }
    columns.forEach(ColumnSurvey::finish);
    return new Survey(List.of(new Part(0, rows, fingerprint)), columns);
  }
}
