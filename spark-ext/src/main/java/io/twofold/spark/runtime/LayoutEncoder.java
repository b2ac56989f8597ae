package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.format.Flag;
import io.twofold.spark.ir.PublicRow;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.physical.Layout;
import io.twofold.spark.physical.PublicField;
import io.twofold.spark.physical.PublicValues;
import io.twofold.spark.physical.Table;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns rows of a number and some public values into the blocks of a {@link Layout}.
 *
 * @param longs for each field, whether its values are BIGINTs, which need no object
 */
record LayoutEncoder(
    Table table,
    long sourceRows,
    List<String> names,
    List<PublicField> fields,
    List<Boolean> longs,
    Map<String, Integer> bitsByField)
    implements Serializable {

  private static final int CHUNK_ROWS = 1 << 14;

  static LayoutEncoder of(Layout layout) {
    return new LayoutEncoder(
        layout.output(),
        layout.sourceRows(),
        List.copyOf(layout.columns().keySet()),
        List.copyOf(layout.columns().values()),
        layout.source().output().stream()
            .skip(1)
            .map(c -> c.type().is(SqlType.Kind.BIGINT))
            .toList(),
        layout.fields());
  }

  /** The rows, cut by block. They are read a chunk at a time. */
  Iterator<BlockFragment> encode(Iterator<PublicRow> rows) {
    return new Iterator<>() {
      private Iterator<BlockFragment> ready = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        return ready.hasNext() || rows.hasNext();
      }

      @Override
      public BlockFragment next() {
        ready = ready.hasNext() ? ready : chunk(rows).iterator();
        return ready.next();
      }
    };
  }

  /** One block as one fragment, with filler on the rows past the source's last. */
  List<BlockFragment> assemble(int block, Iterator<BlockFragment> fragments) {
    int rows = table.rowsIn(block);
    Map<String, Limbs> whole = BlockFragment.assemble(fragments, rows, bitsByField);
    for (long row = Math.max(0, sourceRows - (long) block * table.blockRows()); row < rows; row++) {
      for (int i = 0; i < names.size(); i++) {
        Fields.get(whole, names.get(i)).set((int) row, fields.get(i).filler());
      }
    }
    return List.of(new BlockFragment(block, IntStream.range(0, rows).toArray(), whole));
  }

  private List<BlockFragment> chunk(Iterator<PublicRow> rows) {
    long[] numbers = new long[CHUNK_ROWS];
    List<Limbs> values =
        fields.stream().map(field -> Limbs.zeros(CHUNK_ROWS, field.bits())).toList();
    long[][] flags = new long[fields.size()][CHUNK_ROWS];
    int count = 0;
    for (; count < CHUNK_ROWS && rows.hasNext(); count++) {
      PublicRow row = rows.next();
      numbers[count] = row.getLong(0);
      for (int i = 0; i < fields.size(); i++) {
        if (longs.get(i) && fields.get(i).digits() == 0 && !row.isNull(i + 1)) {
          values.get(i).set(count, row.getLong(i + 1));
        } else {
          flags[i][count] = write(fields.get(i), row.get(i + 1), values.get(i), count);
        }
      }
    }
    Map<String, Limbs> columns = new LinkedHashMap<>();
    for (int i = 0; i < fields.size(); i++) {
      columns.put(names.get(i), values.get(i));
      if (fields.get(i).flags() != 0) {
        columns.put(Flag.fieldOf(names.get(i)), Limbs.of(flags[i]));
      }
    }
    return BlockFragment.cut(count, row -> numbers[row], table.blockRows(), columns);
  }

  /** Writes one value, and returns its flags. */
  private static long write(PublicField field, @Nullable Object value, Limbs to, int row) {
    Optional<Flag> flag = PublicValues.flagOf(value);
    if (value == null || flag.isPresent()) {
      to.set(row, field.filler());
      return 1L << flag.orElseThrow().position();
    }
    if (value instanceof Long number && field.digits() == 0) {
      to.set(row, number.longValue());
    } else {
      to.set(
          row, field.doubles().units(PublicValues.exact(value, field.doubles()), field.digits()));
    }
    return 0;
  }
}
