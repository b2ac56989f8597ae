package io.twofold.spark.exchange;

import io.twofold.spark.storage.Serialized;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.collections4.IteratorUtils;
import org.jspecify.annotations.Nullable;

/**
 * One task's reading and writing of shuffled fragments. Each record has a CRC, but Spark takes a
 * damaged length for the end of its stream, and so can drop records without a word. So each task
 * also sends on a tally, and at the end every row that was sent must have been received.
 */
final class ShuffleRecords {
  private long rowsUnderWay;
  private long tasks;

  /** Rows sent less rows received, summed over so many tasks. */
  private record Tally(long rowsUnderWay, long tasks) implements Serializable {}

  /** The fragments among the records. Tallies are added to this task's own. */
  Iterator<BlockFragment> read(Iterator<byte[]> records) {
    Iterator<BlockFragment> piecesAndNulls = IteratorUtils.transformedIterator(records, this::take);
    return IteratorUtils.filteredIterator(piecesAndNulls, Objects::nonNull);
  }

  private @Nullable BlockFragment take(byte[] record) {
    Object value = Serialized.read(record);
    if (value instanceof Tally tally) {
      rowsUnderWay += tally.rowsUnderWay;
      tasks += tally.tasks;
      return null;
    }
    BlockFragment fragment = (BlockFragment) value;
    rowsUnderWay -= fragment.places.length;
    return fragment;
  }

  /** A record for each fragment, made when it is asked for, and last the tally. */
  Iterator<byte[]> write(int task, Iterator<BlockFragment> fragments) {
    Stream<byte[]> records =
        StreamSupport.stream(
                Spliterators.spliteratorUnknownSize(fragments, Spliterator.ORDERED), false)
            .map(
                fragment -> {
                  rowsUnderWay += fragment.places.length;
                  return Serialized.forPartition(fragment.block, fragment);
                });
    Stream<byte[]> tally =
        Stream.of(task).map(to -> Serialized.forPartition(to, new Tally(rowsUnderWay, tasks + 1)));
    return Stream.concat(records, tally).iterator();
  }

  /**
   * The fragments at the end of an exchange, once the tallies of all its tasks show that none was
   * lost.
   */
  static List<BlockFragment> readLast(List<byte[]> records, long tasks) {
    ShuffleRecords last = new ShuffleRecords();
    List<BlockFragment> fragments = IteratorUtils.toList(last.read(records.iterator()));
    if (last.rowsUnderWay != 0 || last.tasks != tasks) {
      throw Serialized.damaged();
    }
    return fragments;
  }
}
