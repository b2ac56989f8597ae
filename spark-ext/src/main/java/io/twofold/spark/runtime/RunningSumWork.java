package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.RunningSum;
import io.twofold.spark.physical.SharedField;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link RunningSum}: first each block's totals, and then its rows. */
record RunningSumWork(RunningSum step, Workspace workspace) implements Serializable {
  void run(JavaSparkContext spark) {
    int count = step.output().blocks();
    List<BlockFragment> totals =
        new ArrayList<>(workspace.visit(spark, count, (block, none) -> totals(block)).collect());
    totals.sort(Comparator.comparingInt(total -> step.backwards() ? -total.block : total.block));
    // A row for each block, which holds what comes before that block.
    List<Limbs> starts = new ArrayList<>();
    for (int i = 0; i < step.summed().size(); i++) {
      SharedField field = step.summed().get(i);
      Limbs before = Limbs.zeros(1, 1);
      starts.add(Limbs.zeros(count, field.bits()));
      for (BlockFragment total : totals) {
        starts.get(i).paste(total.block, before);
        before = add(field, before, total.field(Blocks.nameOf(i)));
      }
    }
    workspace.visit(spark, count, (block, none) -> write(block, starts)).collect();
  }

  private List<BlockFragment> totals(int block) {
    List<Limbs> last =
        running(block).stream().map(sums -> sums.slice(sums.rows() - 1, sums.rows())).toList();
    return List.of(new BlockFragment(block, new int[1], Blocks.named(last)));
  }

  private List<BlockFragment> write(int block, List<Limbs> starts) {
    List<Limbs> sums = running(block);
    int[] own = new int[step.output().rowsIn(block)];
    Arrays.fill(own, block);
    List<Limbs> whole =
        IntStream.range(0, sums.size())
            .mapToObj(i -> inOrder(add(step.summed().get(i), sums.get(i), starts.get(i).pick(own))))
            .toList();
    workspace.writer(step.output()).write(block, whole);
    return List.of();
  }

  /** The running sums within one block. */
  private List<Limbs> running(int block) {
    List<Limbs> columns =
        workspace.read(step.summed(), step.output().shape(), block).stream()
            .map(this::inOrder)
            .toList();
    return IntStream.range(0, columns.size())
        .mapToObj(
            i ->
                step.summed().get(i).underXor()
                    ? runningXor(columns.get(i))
                    : Arithmetic.runningTotal(columns.get(i), step.summed().get(i).bits()))
        .toList();
  }

  /** From the table's order to that of summing, and back. */
  private Limbs inOrder(Limbs column) {
    int last = column.rows() - 1;
    return step.backwards()
        ? column.pick(IntStream.rangeClosed(0, last).map(row -> last - row).toArray())
        : column;
  }

  private static Limbs runningXor(Limbs column) {
    long[][] limbs = new long[column.count()][];
    for (int i = 0; i < limbs.length; i++) {
      limbs[i] = column.limb(i).clone();
      for (int row = 1; row < limbs[i].length; row++) {
        limbs[i][row] ^= limbs[i][row - 1];
      }
    }
    return Limbs.of(limbs);
  }

  private static Limbs add(SharedField field, Limbs a, Limbs b) {
    return field.underXor() ? Bitwise.xor(a, b, field.bits()) : Arithmetic.add(a, b, field.bits());
  }
}
