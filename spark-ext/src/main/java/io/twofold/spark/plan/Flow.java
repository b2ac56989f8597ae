package io.twofold.spark.plan;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.storage.Serialized;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Pieces on their way between block tables: a Spark shuffle, or a list at the driver while there is
 * just one block on either side.
 */
public final class Flow {
  private static final String CHECKSUM = "checksum";

  private final JavaSparkContext spark;
  private final List<Piece> local;
  private final @Nullable JavaRDD<byte[]> spread;

  /** How many Spark tasks have had a part in it. */
  private final long tasks;

  /** Work on one block, which sends on the pieces that it returns. */
  @FunctionalInterface
  interface Station extends Serializable {
    List<Piece> visit(int block, Iterator<Piece> arrived);
  }

  private Flow(
      JavaSparkContext spark, List<Piece> local, @Nullable JavaRDD<byte[]> spread, long tasks) {
    this.spark = spark;
    this.local = local;
    this.spread = spread;
    this.tasks = tasks;
  }

  public static Flow of(JavaSparkContext spark, List<Piece> pieces) {
    return new Flow(spark, pieces, null, 0);
  }

  public static Flow of(JavaSparkContext spark, JavaRDD<Piece> pieces) {
    JavaRDD<byte[]> records =
        pieces.mapPartitionsWithIndex((task, own) -> new ShuffleRecords().write(task, own), false);
    return new Flow(spark, List.of(), records, records.getNumPartitions());
  }

  /** Starts with a visit to each block of a table. */
  static Flow from(JavaSparkContext spark, int blocks, Station station) {
    if (blocks <= 1) {
      return of(spark, List.of()).through(blocks, station);
    }
    JavaRDD<Integer> numbers =
        spark.parallelize(IntStream.range(0, blocks).boxed().toList(), blocks);
    return of(
        spark, numbers.flatMap(b -> station.visit(b, List.<Piece>of().iterator()).iterator()));
  }

  /** Visits each block, also one that no piece is for. */
  Flow through(int blocks, Station station) {
    if (blocks == 0 || (spread == null && blocks == 1)) {
      return of(spark, blocks == 0 ? List.of() : station.visit(0, local.iterator()));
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
            .mapPartitionsWithIndex((block, arrived) -> visit(station, block, arrived), false);
    return new Flow(spark, List.of(), sentOn, (spread != null ? tasks : 1) + blocks);
  }

  private static Iterator<byte[]> visit(Station station, int block, Iterator<byte[]> arrived) {
    ShuffleRecords records = new ShuffleRecords();
    Iterator<Piece> pieces =
        IteratorUtils.transformedIterator(
            records.read(arrived),
            piece -> {
              if (piece.block != block) {
                throw Serialized.damaged();
              }
              return piece;
            });
    List<Piece> sentOn = station.visit(block, pieces);
    // Tallies may follow the last piece that the station took.
    pieces.forEachRemaining(unused -> {});
    return records.write(block, sentOn.iterator());
  }

  /** Runs the flow, and brings what is left of it to the driver. */
  List<Piece> collect() {
    return spread == null ? local : ShuffleRecords.readLast(spread.collect(), tasks);
  }

  /** Adds the pieces up into the blocks of a table. */
  void into(Workspace workspace, Table table, Map<String, Integer> bitsByField) {
    Map<String, Integer> fields = new LinkedHashMap<>(bitsByField);
    through(
            table.blocks(),
            (block, pieces) -> {
              write(workspace, table, block, pieces, fields);
              return List.of();
            })
        .collect();
  }

  /** As {@link #into}, and sums the checksums of the pieces that it wrote. */
  long intoAndChecksum(Workspace workspace, Table table, Map<String, Integer> bitsByField) {
    Map<String, Integer> fields = new LinkedHashMap<>(bitsByField);
    Station write =
        (block, pieces) -> {
          List<Piece> all = new ArrayList<>();
          pieces.forEachRemaining(all::add);
          write(workspace, table, block, all.iterator(), fields);
          long[] sum = {all.stream().mapToLong(piece -> piece.checksum(table.blockRows())).sum()};
          return List.of(new Piece(block, new int[1], Map.of(CHECKSUM, Limbs.of(sum))));
        };
    return through(table.blocks(), write).collect().stream()
        .mapToLong(sum -> sum.field(CHECKSUM).limb(0)[0])
        .sum();
  }

  private static void write(
      Workspace workspace,
      Table table,
      int block,
      Iterator<Piece> pieces,
      Map<String, Integer> fields) {
    int rows = workspace.blocks(table).rowsIn(block);
    workspace.write(table, block, Piece.assemble(pieces, rows, fields));
  }

  /** Computes the pieces, keeps them until {@link #release}, and sums their checksums. */
  public long keepAndChecksum(int blockRows) {
    if (spread == null) {
      return local.stream().mapToLong(piece -> piece.checksum(blockRows)).sum();
    }
    spread.persist(StorageLevel.DISK_ONLY());
    return spread
        .mapPartitions(records -> new ShuffleRecords().read(records))
        .map(piece -> piece.checksum(blockRows))
        .fold(0L, Long::sum);
  }

  void release() {
    if (spread != null) {
      spread.unpersist(false);
    }
  }
}
