package io.twofold.spark.exchange;

import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * A uniform permutation of a table's rows, drawn from a seed. Each row draws a bucket, and each
 * bucket is shuffled, so that it can be applied with no task holding more than about a block.
 */
public record Permutation(SeedSource seed, Blocks blocks) implements Serializable {
  /** Bucket b's rows are addressed from b times this, in the order of their source block. */
  private static final int ROOM = 1 << 30;

  /** Gives the seed in any task. */
  @FunctionalInterface
  public interface SeedSource extends Serializable {
    Seed get();
  }

  /** For each row of the permuted table, the row that it comes from. */
  public int[] sources() {
    Seed drawn = seed.get();
    int count = blocks.count();
    int[][] buckets =
        IntStream.range(0, count).mapToObj(block -> buckets(drawn, block)).toArray(int[][]::new);
    int[] starts = new int[count + 1];
    Stream.of(buckets).flatMapToInt(Arrays::stream).forEach(bucket -> starts[bucket + 1]++);
    int[][] places =
        IntStream.range(0, count)
            .mapToObj(b -> shuffled(drawn, b, starts[b + 1]))
            .toArray(int[][]::new);
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] taken = new int[count];
    int[] sources = new int[(int) blocks.rows()];
    int row = 0;
    for (int[] ofBlock : buckets) {
      for (int bucket : ofBlock) {
        sources[starts[bucket] + places[bucket][taken[bucket]++]] = row++;
      }
    }
    return sources;
  }

  /** Permutes a table: in this process if it fits in so much memory, and else on the cluster. */
  public void apply(
      JavaSparkContext spark,
      long memory,
      List<Integer> widths,
      Blocks.Reader in,
      Blocks.Writer out) {
    if (blocks.fitIn(memory, widths)) {
      List<Limbs> whole = blocks.readWhole(widths, in);
      int[] sources = sources();
      IntStream.range(0, blocks.count())
          .forEach(block -> out.write(block, blocks.pick(whole, sources, block)));
      return;
    }
    BlockExchange scattered =
        BlockExchange.from(
            spark, blocks.count(), (block, none) -> scatter(block, Blocks.named(in.read(block))));
    settle(spark, scattered).into(blocks, widths, out);
  }

  /** The first half on the cluster: a block's rows, cut by bucket. */
  public List<BlockFragment> scatter(int block, Map<String, Limbs> fields) {
    int[] buckets = buckets(seed.get(), block);
    // The places carry the source block, by which a bucket puts its fragments in order.
    return BlockFragment.cut(
        buckets.length, row -> (long) buckets[row] * ROOM + block, ROOM, fields);
  }

  /** The second half: each bucket is shuffled, and cut by the blocks of the permuted table. */
  public BlockExchange settle(JavaSparkContext spark, BlockExchange scattered) {
    int count = blocks.count();
    long[] starts = new long[count + 1];
    if (count > 1) {
      long[] sizes =
          spark
              .parallelize(IntStream.range(0, count).boxed().toList())
              .aggregate(new long[count], this::count, Permutation::add);
      System.arraycopy(sizes, 0, starts, 1, count);
      Arrays.parallelPrefix(starts, Long::sum);
    }
    return scattered.through(count, (bucket, arrived) -> settle(bucket, starts[bucket], arrived));
  }

  private List<BlockFragment> settle(int bucket, long start, Iterator<BlockFragment> arrived) {
    List<BlockFragment> fragments = new ArrayList<>();
    arrived.forEachRemaining(fragments::add);
    fragments.sort(Comparator.comparingInt(fragment -> fragment.places[0]));
    int[] places =
        shuffled(seed.get(), bucket, fragments.stream().mapToInt(each -> each.places.length).sum());
    return fragments.isEmpty()
        ? List.of()
        : BlockFragment.cut(
            places.length,
            row -> start + places[row],
            blocks.blockRows(),
            BlockFragment.concatenate(fragments));
  }

  /** By Fisher and Yates. */
  private static int[] shuffled(Seed seed, int bucket, int size) {
    int[] order = IntStream.range(0, size).toArray();
    long[] draws = new Prg(seed).stream(2L * bucket + 1).words(size);
    for (int i = size - 1; i > 0; i--) {
      int other = (int) Arithmetic.high(draws[i], i + 1L);
      int moved = order[other];
      order[other] = order[i];
      order[i] = moved;
    }
    return order;
  }

  private int[] buckets(Seed seed, int block) {
    long[] draws = new Prg(seed).stream(2L * block).words(blocks.rowsIn(block));
    int[] buckets = new int[draws.length];
    int count = blocks.count();
    Arrays.setAll(buckets, row -> (int) Arithmetic.high(draws[row], count));
    return buckets;
  }

  private long[] count(long[] sizes, int block) {
    for (int bucket : buckets(seed.get(), block)) {
      sizes[bucket]++;
    }
    return sizes;
  }

  private static long[] add(long[] sizes, long[] more) {
    Arrays.setAll(sizes, bucket -> sizes[bucket] + more[bucket]);
    return sizes;
  }
}
