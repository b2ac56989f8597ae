package io.twofold.spark.exchange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.protocols.OwnError;
import io.twofold.protocols.ring.Limbs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Without compression, Spark itself checks nothing that it shuffles. */
class ShuffleDamageTest {
  private static final int ROWS = 256;

  private static List<BlockFragment> fragments(int seed) {
    Limbs shares = Limbs.of(new Random(seed).longs(ROWS).toArray());
    return BlockFragment.cut(ROWS, row -> row, ROWS / 2, Map.of("s", shares));
  }

  private static List<String> contents(BlockExchange flow) {
    return flow.collect().stream()
        .map(p -> p.block + Arrays.toString(p.places) + Arrays.toString(p.field("s").limb(0)))
        .sorted()
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"JavaSerializer", "KryoSerializer"})
  void noDamageToAShuffleFileChangesAShare(String serializer, @TempDir Path local)
      throws IOException {
    SparkConf conf =
        new SparkConf()
            .set("spark.ui.enabled", "false")
            .set("spark.shuffle.compress", "false")
            .set("spark.serializer", "org.apache.spark.serializer." + serializer)
            .set("spark.local.dir", local.toString());
    // A JVM has one context, and other tests leave theirs running.
    SparkContext.getOrCreate(conf.clone().setMaster("local").setAppName("none")).stop();
    try (JavaSparkContext spark = new JavaSparkContext("local[1]", "shuffle", conf)) {
      BlockExchange flow =
          BlockExchange.from(spark, 2, (block, none) -> fragments(block))
              .through(2, (block, arrived) -> IteratorUtils.toList(arrived));
      List<String> right = contents(flow);
      assertThat(right).hasSize(4);
      Path file;
      try (Stream<Path> files = Files.walk(local)) {
        file = files.filter(each -> each.toString().endsWith(".data")).findAny().orElseThrow();
      }
      byte[] whole = Files.readAllBytes(file);
      Random random = new Random(1);
      int named = 0;
      for (int trial = 0; trial < 40; trial++) {
        byte[] bytes = whole.clone();
        // The first bytes frame the first record, and hold its length.
        bytes[trial < 8 ? trial : random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(4));
        Files.write(file, bytes);
        try {
          assertThat(contents(flow)).isEqualTo(right);
        } catch (Exception stopped) {
          named += OwnError.in(stopped).isPresent() ? 1 : 0;
        }
      }
      assertThat(named).isGreaterThan(20);
    }
  }

  @Test
  void aStreamThatEndsEarlyIsNoticedWhereverItEnds() {
    List<byte[]> records =
        IteratorUtils.toList(new ShuffleRecords().write(0, fragments(0).iterator()));
    assertThat(ShuffleRecords.readLast(records, 1)).hasSize(2);
    for (int end = 0; end < records.size(); end++) {
      List<byte[]> head = records.subList(0, end);
      List<byte[]> tail = records.subList(end + 1, records.size());
      assertThatThrownBy(() -> ShuffleRecords.readLast(head, 1)).isInstanceOf(Failure.class);
      assertThatThrownBy(() -> ShuffleRecords.readLast(tail, 1)).isInstanceOf(Failure.class);
    }
  }
}
