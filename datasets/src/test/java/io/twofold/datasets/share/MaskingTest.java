package io.twofold.datasets.share;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.StoredTable;
import io.twofold.datasets.TestSpark;
import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.LocalRows;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.source.SourceColumn;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.source.SparkRows;
import io.twofold.datasets.source.Split;
import io.twofold.datasets.value.ColumnType;
import io.twofold.protocols.Failure;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one party stores must look the same whatever the secret is. */
class MaskingTest {
  /** More than a block, so that a mask that repeats in the next one would show. */
  private static final int ROWS = 70_000;

  /** The masks come from SecureRandom, so a false alarm must be this rare for each byte. */
  private static final double ALARM = 1e-10;

  private static final AtomicInteger READS = new AtomicInteger();

  @TempDir Path root;

  /** A table of one BIGINT, x. */
  private record Numbers(Rows rows) implements Input {
    @Override
    public List<String> columnNames() {
      return List.of("x");
    }

    @Override
    public Source read(List<Wanted> columns) {
      SourceColumn x = new SourceColumn("x", ColumnType.of(ColumnType.Kind.BIGINT), "");
      return new Source(List.of(x), rows, List.of(), List.of());
    }
  }

  /** NULL stands in place of -1. */
  private static Cursor cursor(LongStream values) {
    PrimitiveIterator.OfLong next = values.iterator();
    return () -> {
      Long value = next.hasNext() ? next.next() : null;
      return value == null
          ? null
          : new SourceRow("row #", 0, new Object[] {value == -1 ? null : value});
    };
  }

  private StoredTable share(String name, Rows rows) {
    StoredTable table = new StoredTable(root, name);
    Destination folders = Destination.of(TestSpark.STORAGE, table.out(1), table.out(2));
    Sharing.share(new Numbers(rows), name, SharingOptions.DEFAULT, folders);
    return table;
  }

  private StoredTable share(String name, String secrets) {
    Split split =
        () ->
            cursor(
                LongStream.range(0, ROWS)
                    .map(
                        row ->
                            switch (row == 0 ? "null" : secrets) {
                              case "zero" -> 0;
                              case "largest" -> Long.MAX_VALUE;
                              case "counting" -> row;
                              default -> -1;
                            }));
    return share(name, new LocalRows(List.of(split)));
  }

  /** Every byte of every limb is evenly spread, and no word comes twice in a hundred. */
  private static boolean looksUniform(Limbs share) {
    double[] even = new double[256];
    Arrays.fill(even, share.rows() / 256.0);
    for (int limb = 0; limb < share.count(); limb++) {
      for (int shift = 0; shift < 64; shift += 8) {
        long[] counts = new long[256];
        for (long word : share.limb(limb)) {
          counts[(int) (word >>> shift) & 255]++;
        }
        if (new ChiSquareTest().chiSquareTest(even, counts) < ALARM) {
          return false;
        }
      }
      if (Arrays.stream(share.limb(limb)).distinct().count() < 0.99 * share.rows()) {
        return false;
      }
    }
    return true;
  }

  @ParameterizedTest
  @ValueSource(strings = {"zero", "largest", "counting", "null"})
  void eachShareLooksUniformAndTheSameCheckFailsWithoutTheMask(String secrets) {
    StoredTable table = share("t", secrets);
    Limbs[] values = {table.share(1, "c0", 128), table.share(2, "c0", 128)};
    Limbs[] flags = {table.share(1, "c0_flags", 64), table.share(2, "c0_flags", 64)};
    assertThat(List.of(values[0], values[1], flags[0], flags[1]))
        .allMatch(MaskingTest::looksUniform);

    // Party 2's share, had the mask been left out.
    assertThat(looksUniform(Arithmetic.add(values[1], values[0], 128))).isFalse();
    assertThat(looksUniform(Bitwise.xor(flags[1], flags[0], 64))).isFalse();
  }

  @Test
  void noMaskServesTwoFieldsOrTwoSharings() {
    StoredTable first = share("a", "zero");
    Limbs values = first.share(1, "c0", 128);
    Limbs again = share("b", "zero").share(1, "c0", 128);
    assertThat(looksUniform(Arithmetic.subtract(values, again, 128))).isTrue();
    assertThat(looksUniform(Bitwise.xor(values, first.share(1, "c0_flags", 64), 64))).isTrue();
  }

  @Test
  void aTaskThatFailsAndIsRetriedLeavesTheRightShares() {
    READS.set(0);
    Split steady = () -> cursor(LongStream.range(0, 100));
    Split flaky =
        () -> {
          if (READS.incrementAndGet() == 2) {
            throw new IOException("The second read is the first attempt to write");
          }
          return cursor(LongStream.range(100, 200));
        };
    StoredTable table = share("t", SparkRows.of(TestSpark.session(), List.of(steady, flaky)));
    assertThat(READS).hasValue(3);
    assertThat(table.values("x"))
        .isEqualTo(LongStream.range(0, 200).mapToObj(Long::toString).toList());
  }

  @Test
  void anInputThatChangesFailsAndLeavesNothing() {
    READS.set(0);
    Split changing =
        () ->
            cursor(
                LongStream.concat(
                    LongStream.range(0, 2 * ROWS), LongStream.of(READS.incrementAndGet())));
    assertThatThrownBy(() -> share("t", new LocalRows(List.of(changing))))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("changed");
    assertThat(root).isEmptyDirectory();
  }
}
