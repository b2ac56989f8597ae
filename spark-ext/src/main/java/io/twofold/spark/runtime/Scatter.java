package io.twofold.spark.runtime;

import io.twofold.protocols.Failure;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockExchange;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.exchange.Blocks;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Puts each row at its opened destination, which is the first of the columns. It checks that the
 * destinations are a permutation, which also catches a damaged share.
 */
record Scatter(Blocks blocks, List<Integer> widths) implements Serializable {
  void run(JavaSparkContext spark, long memory, Blocks.Reader in, Blocks.Writer out) {
    if (blocks.fitIn(memory, widths)) {
      List<Limbs> whole = blocks.readWhole(widths, in);
      int[] sources = sources(whole.get(0));
      List<Limbs> moved = whole.subList(1, whole.size());
      IntStream.range(0, blocks.count())
          .forEach(block -> out.write(block, blocks.pick(moved, sources, block)));
      return;
    }
    BlockExchange.from(spark, blocks.count(), (block, none) -> cut(in.read(block)))
        .into(
            blocks,
            widths,
            (block, columns) -> {
              // Fragments add up, so a row that was hit twice or never has not a count of 1.
              if (Arrays.stream(columns.get(0).limb(0)).anyMatch(hits -> hits != 1)) {
                throw noPermutation();
              }
              out.write(block, columns.subList(1, columns.size()));
            });
  }

  /** Each row goes on with a 1 in place of its destination. */
  private List<BlockFragment> cut(List<Limbs> columns) {
    long[] destinations = columns.get(0).limb(0);
    if (Arrays.stream(destinations).anyMatch(row -> row >= blocks.rows())) {
      throw noPermutation();
    }
    List<Limbs> counted = new ArrayList<>(columns);
    counted.set(0, Limbs.filled(destinations.length, BigInteger.ONE, 1));
    return BlockFragment.cut(
        destinations.length, row -> destinations[row], blocks.blockRows(), Blocks.named(counted));
  }

  /** For each place, the row whose destination it is. */
  static int[] sources(Limbs destinations) {
    long[] places = destinations.limb(0);
    int[] sources = new int[places.length];
    Arrays.fill(sources, -1);
    for (int row = 0; row < places.length; row++) {
      if (places[row] >= places.length || sources[(int) places[row]] >= 0) {
        throw noPermutation();
      }
      sources[(int) places[row]] = row;
    }
    return sources;
  }

  private static Failure noPermutation() {
    return new Failure(
        "The places that a sort opened are no permutation, so a party computed a wrong value.",
        "Run the query anew, under a new --run name; if this comes again, check the parties' machines and report it.");
  }
}
