package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.format.Flag;
import io.twofold.spark.plan.Piece;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;

/** Turns rows of a number and some public values into the pieces of a layout. */
record LayoutEncoder(List<String> names, List<PublicField> fields, int blockRows)
    implements PublicRows.Scan<Piece> {

  private static final int CHUNK_ROWS = 1 << 14;

  Map<String, Integer> bitsByField() {
    Map<String, Integer> bits = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      bits.put(names.get(i), fields.get(i).bits());
      if (fields.get(i).flags() != 0) {
        bits.put(Flag.fieldOf(names.get(i)), Flag.values().length);
      }
    }
    return bits;
  }

  @Override
  public Iterator<Piece> apply(Iterator<InternalRow> rows) {
    return new Iterator<>() {
      private Iterator<Piece> ready = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        return ready.hasNext() || rows.hasNext();
      }

      @Override
      public Piece next() {
        ready = ready.hasNext() ? ready : chunk(rows).iterator();
        return ready.next();
      }
    };
  }

  private List<Piece> chunk(Iterator<InternalRow> rows) {
    long[] numbers = new long[CHUNK_ROWS];
    List<Limbs> values =
        fields.stream().map(field -> Limbs.zeros(CHUNK_ROWS, field.bits())).toList();
    long[][] flags = new long[fields.size()][CHUNK_ROWS];
    int count = 0;
    for (; count < CHUNK_ROWS && rows.hasNext(); count++) {
      InternalRow row = rows.next();
      numbers[count] = row.getLong(0);
      for (int i = 0; i < fields.size(); i++) {
        flags[i][count] = fields.get(i).write(row, i + 1, values.get(i), count);
      }
    }
    Map<String, Limbs> columns = new LinkedHashMap<>();
    for (int i = 0; i < fields.size(); i++) {
      columns.put(names.get(i), values.get(i));
      if (fields.get(i).flags() != 0) {
        columns.put(Flag.fieldOf(names.get(i)), Limbs.of(flags[i]));
      }
    }
    return Piece.cut(count, row -> numbers[row], blockRows, columns);
  }
}
