package io.twofold.spark.frontend;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Serialized;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;

/**
 * Numbers rows that lie in runs, each in order. After a sort a run is a partition. A filter on a
 * share table needs no sort: there a run is what is left of a block.
 *
 * @param key the BIGINT column that tells a row's block, or {@link #BY_PARTITION}
 * @param starts for each run, the number of its first row
 * @param inOrder whether the runs are as they must be for {@link #numbered}
 */
record RowRuns(int key, TreeMap<Long, Long> starts, long rows, boolean inOrder)
    implements Serializable {
  static final int BY_PARTITION = -1;

  private static final int BLOCK_BITS = Integer.numberOfTrailingZeros(BlockTable.BLOCK_ROWS);
  private static final int MOST_IN_A_PARTITION = 1 << 12;

  /** What one partition holds: the size of each run. */
  private record Found(long rows, HashMap<Long, Long> sizes, boolean inOrder)
      implements Serializable {}

  static RowRuns of(JavaRDD<InternalRow> rows, int key) {
    List<Found> all =
        Serialized.collect(
            rows.mapPartitionsWithIndex(
                (partition, own) -> List.of(survey(partition, own, key)).iterator(), false));
    TreeMap<Long, Long> starts = new TreeMap<>();
    all.forEach(found -> starts.putAll(found.sizes));
    long before = 0;
    for (Map.Entry<Long, Long> run : starts.entrySet()) {
      before += run.setValue(before);
    }
    boolean apart = starts.size() == all.stream().mapToInt(found -> found.sizes.size()).sum();
    return new RowRuns(
        key,
        starts,
        all.stream().mapToLong(Found::rows).sum(),
        apart && all.stream().allMatch(Found::inOrder));
  }

  private static Found survey(int partition, Iterator<InternalRow> rows, int key) {
    HashMap<Long, Long> sizes = new HashMap<>();
    boolean inOrder = true;
    long count = 0;
    long first = 0;
    long run = 0;
    long last = 0;
    for (; rows.hasNext(); count++) {
      InternalRow row = rows.next();
      inOrder &= key == BY_PARTITION || !row.isNullAt(key);
      long value = key == BY_PARTITION ? count : row.getLong(key);
      long own = runOf(partition, row, key);
      if (count > 0 && own == run) {
        inOrder &= value > last;
      } else if (inOrder) {
        sizes.computeIfPresent(run, sizeFrom(first, count));
        inOrder = sizes.size() < MOST_IN_A_PARTITION && sizes.put(own, 0L) == null;
        first = count;
        run = own;
      }
      last = value;
    }
    sizes.computeIfPresent(run, sizeFrom(first, count));
    return new Found(count, sizes, inOrder);
  }

  private static BiFunction<Long, Long, Long> sizeFrom(long first, long end) {
    return (run, unused) -> end - first;
  }

  private static long runOf(int partition, InternalRow row, int key) {
    return key == BY_PARTITION ? partition : row.getLong(key) >> BLOCK_BITS;
  }

  /** The same rows, with their numbers as one more column. */
  JavaRDD<InternalRow> numbered(JavaRDD<InternalRow> rows) {
    return rows.mapPartitionsWithIndex((partition, own) -> new Numbered(partition, own), false);
  }

  private final class Numbered implements Iterator<InternalRow> {
    private final int partition;
    private final Iterator<InternalRow> own;
    private final InternalRow number = new GenericInternalRow(1);
    private final JoinedRow joined = new JoinedRow();
    private long run;
    private long next = -1;

    Numbered(int partition, Iterator<InternalRow> own) {
      this.partition = partition;
      this.own = own;
    }

    @Override
    public boolean hasNext() {
      return own.hasNext();
    }

    @Override
    public InternalRow next() {
      InternalRow row = own.next();
      long current = runOf(partition, row, key);
      if (next < 0 || current != run) {
        run = current;
        next = requireNonNull(starts.get(run));
      }
      number.setLong(0, next++);
      return joined.apply(row, number);
    }
  }
}
