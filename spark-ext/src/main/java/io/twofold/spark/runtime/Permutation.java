package io.twofold.spark.runtime;

import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * A uniform permutation of a table's rows that both parties derive from their secret. Each row
 * draws a bucket, and each bucket is shuffled, so that no task holds more than about a block.
 */
record Permutation(Seed seed, Table table) implements Serializable {
  /** Bucket b's rows are addressed from b times this, in the order of their source block. */
  private static final int ROOM = 1 << 30;

  /** The block's rows, cut by bucket. The places carry the source block, to order the fragments. */
  List<BlockFragment> scatter(int block, int rows, Map<String, Limbs> fields) {
    int[] buckets = buckets(block, rows);
    return BlockFragment.cut(rows, row -> (long) buckets[row] * ROOM + block, ROOM, fields);
  }

  /** The first row of each bucket in the permuted table. */
  long[] starts(JavaSparkContext spark) {
    int blocks = table.blocks();
    long[] starts = new long[blocks + 1];
    if (blocks > 1) {
      long[] sizes =
          spark
              .parallelize(IntStream.range(0, blocks).boxed().toList())
              .aggregate(new long[blocks], this::count, Permutation::add);
      System.arraycopy(sizes, 0, starts, 1, blocks);
      Arrays.parallelPrefix(starts, Long::sum);
    }
    return starts;
  }

  /** Shuffles a bucket by Fisher and Yates, and cuts it by the blocks of the permuted table. */
  List<BlockFragment> settle(int bucket, long start, Iterator<BlockFragment> arrived) {
    List<BlockFragment> fragments = new ArrayList<>();
    arrived.forEachRemaining(fragments::add);
    fragments.sort(Comparator.comparingInt(fragment -> fragment.places[0]));
    int[] order =
        IntStream.range(0, fragments.stream().mapToInt(p -> p.places.length).sum()).toArray();
    long[] draws = new Prg(seed).stream(2L * bucket + 1).words(order.length);
    for (int i = order.length - 1; i > 0; i--) {
      int other = (int) Arithmetic.high(draws[i], i + 1L);
      int moved = order[other];
      order[other] = order[i];
      order[i] = moved;
    }
    List<BlockFragment> settled = new ArrayList<>();
    int next = 0;
    for (BlockFragment fragment : fragments) {
      int first = next;
      next += fragment.places.length;
      settled.addAll(
          BlockFragment.cut(
              fragment.places.length,
              row -> start + order[first + row],
              table.blockRows(),
              fragment.fields));
    }
    return settled;
  }

  private int[] buckets(int block, int rows) {
    long[] draws = new Prg(seed).stream(2L * block).words(rows);
    int[] buckets = new int[rows];
    Arrays.setAll(buckets, row -> (int) Arithmetic.high(draws[row], table.blocks()));
    return buckets;
  }

  private long[] count(long[] sizes, int block) {
    int rows = table.rowsIn(block);
    for (int bucket : buckets(block, rows)) {
      sizes[bucket]++;
    }
    return sizes;
  }

  private static long[] add(long[] sizes, long[] more) {
    Arrays.setAll(sizes, bucket -> sizes[bucket] + more[bucket]);
    return sizes;
  }
}
