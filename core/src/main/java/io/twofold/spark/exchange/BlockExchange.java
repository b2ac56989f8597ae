package io.twofold.spark.exchange;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.storage.Serialized;
import java.io.Serializable;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Fragments on their way between block tables: a Spark shuffle, or a list at the driver while there
 * is just one block on either side or the tables are in its memory.
 */
public final class BlockExchange {
  /** Null if all the work is done in this process. */
  private final @Nullable JavaSparkContext spark;

  private final List<BlockFragment> local;
  private final @Nullable JavaRDD<byte[]> spread;

  /** How many Spark tasks have had a part in it. */
  private final long tasks;

  /** Work on one block, which sends on the fragments that it returns. */
  @FunctionalInterface
  public interface BlockTask extends Serializable {
    List<BlockFragment> visit(int block, Iterator<BlockFragment> arrived);
  }

  /** Takes the fields of one block. */
  @FunctionalInterface
  public interface NamedWriter extends Serializable {
    void write(int block, Map<String, Limbs> fields);
  }

  private BlockExchange(
      @Nullable JavaSparkContext spark,
      List<BlockFragment> local,
      @Nullable JavaRDD<byte[]> spread,
      long tasks) {
    this.spark = spark;
    this.local = local;
    this.spread = spread;
    this.tasks = tasks;
  }

  public static BlockExchange of(JavaSparkContext spark, List<BlockFragment> fragments) {
    return new BlockExchange(spark, fragments, null, 0);
  }

  public static BlockExchange of(JavaSparkContext spark, JavaRDD<BlockFragment> fragments) {
    JavaRDD<byte[]> records =
        fragments.mapPartitionsWithIndex(
            (task, own) -> new ShuffleRecords().write(task, own), false);
    return new BlockExchange(spark, List.of(), records, records.getNumPartitions());
  }

  /** Starts with a visit to each block of a table. */
  public static BlockExchange from(JavaSparkContext spark, int blocks, BlockTask task) {
    if (blocks <= 1) {
      return of(spark, List.of()).through(blocks, task);
    }
    JavaRDD<Integer> numbers =
        spark.parallelize(IntStream.range(0, blocks).boxed().toList(), blocks);
    return of(
        spark, numbers.flatMap(b -> task.visit(b, List.<BlockFragment>of().iterator()).iterator()));
  }

  /** The same on this process's cores, for tables in its memory. */
  public static BlockExchange here(int blocks, BlockTask task) {
    return new BlockExchange(null, List.of(), null, 0).through(blocks, task);
  }

  /** Visits each block, also one that no fragment is for. */
  public BlockExchange through(int blocks, BlockTask task) {
    if (spark == null || blocks == 0 || (spread == null && blocks == 1)) {
      Map<Integer, List<BlockFragment>> arrived =
          local.stream().collect(Collectors.groupingBy(fragment -> fragment.block));
      List<BlockFragment> sentOn =
          IntStream.range(0, blocks)
              .parallel()
              .mapToObj(
                  block -> task.visit(block, arrived.getOrDefault(block, List.of()).iterator()))
              .flatMap(List::stream)
              .toList();
      return new BlockExchange(spark, sentOn, null, 0);
    }
    JavaRDD<byte[]> sent =
        spread != null
            ? spread
            : spark.parallelize(
                IteratorUtils.toList(new ShuffleRecords().write(0, local.iterator())), 1);
    JavaRDD<byte[]> sentOn =
        sent.mapToPair(bytes -> new Tuple2<>(Serialized.partitionOf(bytes), bytes))
            .partitionBy(new HashPartitioner(blocks))
            .values()
            .mapPartitionsWithIndex((block, arrived) -> visit(task, block, arrived), false);
    return new BlockExchange(spark, List.of(), sentOn, (spread != null ? tasks : 1) + blocks);
  }

  /** Visits the blocks again, straight after {@link #through}, if each kept its own fragments. */
  public BlockExchange inPlace(BlockTask task) {
    if (spread == null) {
      return new BlockExchange(
          spark, local.isEmpty() ? local : task.visit(0, local.iterator()), null, 0);
    }
    JavaRDD<byte[]> sentOn =
        spread.mapPartitionsWithIndex((block, own) -> visit(task, block, own), false);
    return new BlockExchange(spark, List.of(), sentOn, tasks + spread.getNumPartitions());
  }

  private static Iterator<byte[]> visit(BlockTask task, int block, Iterator<byte[]> arrived) {
    ShuffleRecords records = new ShuffleRecords();
    Iterator<BlockFragment> fragments =
        IteratorUtils.transformedIterator(
            records.read(arrived),
            fragment -> {
              if (fragment.block != block) {
                throw Serialized.damaged();
              }
              return fragment;
            });
    List<BlockFragment> sentOn = task.visit(block, fragments);
    // Tallies may follow the last fragment that the task took.
    fragments.forEachRemaining(unused -> {});
    return records.write(block, sentOn.iterator());
  }

  /** Runs the exchange, and brings what is left of it to the driver. */
  public List<BlockFragment> collect() {
    return spread == null ? local : ShuffleRecords.readLast(spread.collect(), tasks);
  }

  /** Adds the fragments up into the blocks of a table. */
  public void into(Blocks blocks, List<Integer> widths, Blocks.Writer out) {
    into(
        blocks,
        Blocks.named(widths),
        (block, fields) -> out.write(block, List.copyOf(fields.values())));
  }

  /** The same for fields that have names. */
  public void into(Blocks blocks, Map<String, Integer> bitsByField, NamedWriter out) {
    Map<String, Integer> fields = new LinkedHashMap<>(bitsByField);
    through(
            blocks.count(),
            (block, fragments) -> {
              out.write(block, BlockFragment.assemble(fragments, blocks.rowsIn(block), fields));
              return List.of();
            })
        .collect();
  }

  /** Keeps the fragments until {@link #release}, so that they are computed once. */
  public BlockExchange keep() {
    if (spread != null) {
      spread.persist(StorageLevel.DISK_ONLY());
    }
    return this;
  }

  public void release() {
    if (spread != null) {
      spread.unpersist(false);
    }
  }
}
