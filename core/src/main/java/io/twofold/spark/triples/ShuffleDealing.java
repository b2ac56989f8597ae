package io.twofold.spark.triples;

import io.twofold.protocols.material.Mask;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.shuffle.SecShuffle;
import io.twofold.protocols.shuffle.SecShuffle.Role;
import io.twofold.spark.exchange.BlockExchange;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.exchange.Permutation;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/** Deals one shuffle: it takes party 2's masks through both permutations, as the parties will. */
record ShuffleDealing(ShuffleMaterial one, ShuffleMaterial two, SecShuffle shuffle, Blocks blocks)
    implements Serializable {

  static ShuffleDealing of(
      TripleFolder one, TripleFolder two, String lot, int stage, StageDemand demand) {
    return new ShuffleDealing(
        new ShuffleMaterial(one, lot, stage, demand),
        new ShuffleMaterial(two, lot, stage, demand),
        demand.shuffle().orElseThrow(),
        new Blocks(demand.rows(), demand.batchRows()));
  }

  /** The dealer holds the table twice, before and after the first permutation. */
  static boolean fitsInOneTask(StageDemand demand, long memory) {
    return new Blocks(demand.rows(), demand.batchRows())
        .fitIn(memory / 2, widths(demand.shuffle().orElseThrow()));
  }

  private static List<Integer> widths(SecShuffle shuffle) {
    return shuffle.columns().stream().map(Mask::bits).toList();
  }

  void inThisTask() {
    List<Limbs> input = blocks.readWhole(widths(shuffle), block -> two.draw(Role.INPUT, block));
    int[] first = one.permutation().sources();
    List<Limbs> forwarded =
        blocks.readWhole(
            widths(shuffle), block -> forward(block, blocks.pick(input, first, block)));
    int[] second = two.permutation().sources();
    IntStream.range(0, blocks.count())
        .forEach(block -> finish(block, blocks.pick(forwarded, second, block)));
  }

  void onCluster(JavaSparkContext spark) {
    Permutation first = one.permutation();
    Permutation second = two.permutation();
    List<Integer> widths = widths(shuffle);
    BlockExchange input =
        BlockExchange.from(
            spark,
            blocks.count(),
            (block, none) -> first.scatter(block, Blocks.named(two.draw(Role.INPUT, block))));
    BlockExchange forwarded =
        first
            .settle(spark, input)
            .through(
                blocks.count(),
                (block, arrived) ->
                    second.scatter(
                        block,
                        Blocks.named(
                            forward(
                                block,
                                BlockFragment.assemble(arrived, blocks.rowsIn(block), widths)))));
    second.settle(spark, forwarded).into(blocks, widths, this::finish);
  }

  private List<Limbs> forward(int block, List<Limbs> permuted) {
    return shuffle.add(permuted, one.draw(Role.FORWARD, block));
  }

  private void finish(int block, List<Limbs> permuted) {
    two.writeCorrection(block, shuffle.add(permuted, one.draw(Role.OUTPUT, block)));
    one.writeChecksums(block);
    two.writeChecksums(block);
  }
}
