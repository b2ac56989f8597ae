package io.twofold.spark.runtime;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.NarrowFields;
import io.twofold.protocols.shuffle.SecPlace;
import io.twofold.protocols.shuffle.SecPlace.Part;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.Move;
import io.twofold.spark.physical.SortPass;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.triples.PlaceMaterial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Runs a {@link SortPass}: a stage that counts each block's digits, and one that places its rows.
 */
record SortPassWork(SortPass step, Workspace workspace, PlaceMaterial material)
    implements Serializable {
  static SortPassWork of(SortPass step, Execution execution) {
    return new SortPassWork(
        step, execution.workspace(), execution.run().material(step.stage() + 1).placeMaterial());
  }

  Traffic run(Execution execution) {
    SecPlace pass = step.place();
    long bitsPerRow = (long) pass.values() * pass.placeBits();
    long dealt = step.output().shape().sum(rows -> pass.bytes(Part.INDICATORS, rows));
    Traffic counting =
        StageWork.run(execution, step.stage(), counted(), bitsPerRow, this::count)
            .plus(new Traffic(0, workspace.party() == Party.ONE ? dealt : 0));
    int[][] starts = starts();
    StageWork.Exchange place = (block, channel) -> place(block, channel, starts[block]);
    Optional<Move> move = step.move();
    return counting.plus(
        move.isEmpty()
            ? StageWork.run(execution, step.stage() + 1, step.output(), bitsPerRow, place)
            : new MoveWork(
                    move.get(),
                    workspace,
                    execution.run().material(step.stage()).shuffleMaterial(),
                    place)
                .run(execution));
  }

  /**
   * Each block is one column: its total for each digit, and then the words of the opened digits.
   */
  private Table counted() {
    return step.output().temporary("counted");
  }

  private List<Limbs> count(int block, Channel channel) {
    SecPlace pass = step.place();
    Function<Part, NarrowFields> dealt = material.of(block);
    long[] keys = workspace.read(List.of(step.keys()), step.output().shape(), block).get(0).limb(0);
    int flip = step.descending() && workspace.party() == Party.ONE ? -1 : 0;
    int[] opened = pass.open(keys, flip, dealt.apply(Part.DIGIT), channel, 0);
    int[] totals = pass.totals(workspace.party(), opened, dealt.apply(Part.INDICATORS));
    return List.of(
        Limbs.of(
            ArrayUtils.addAll(Arrays.stream(totals).asLongStream().toArray(), toWords(opened))));
  }

  /** A byte for each digit. */
  private static long[] toWords(int[] digits) {
    long[] words = new long[(digits.length + 7) / 8];
    for (int row = 0; row < digits.length; row++) {
      words[row >>> 3] |= (long) digits[row] << (row << 3);
    }
    return words;
  }

  private static int[] toDigits(long[] words, int from, int rows) {
    int[] digits = new int[rows];
    for (int row = 0; row < rows; row++) {
      digits[row] = (int) (words[from + (row >>> 3)] >>> (row << 3)) & 0xFF;
    }
    return digits;
  }

  private long[] readCounted(int block) {
    String field = Blocks.nameOf(0);
    return Fields.get(workspace.readPartial(counted(), block, Map.of(field, Long.SIZE)), field)
        .limb(0);
  }

  /**
   * For each block and digit, shares of the number of rows that go before its rows with that digit.
   */
  private int[][] starts() {
    int values = step.place().values();
    int[][] starts = new int[step.output().blocks()][];
    Arrays.setAll(
        starts,
        block ->
            Arrays.stream(readCounted(block), 0, values).mapToInt(total -> (int) total).toArray());
    int before = 0;
    for (int digit = 0; digit < values; digit++) {
      for (int[] block : starts) {
        int total = block[digit];
        block[digit] = before;
        before += total;
      }
    }
    return starts;
  }

  /** The places, and then the fields that go there, if any do. */
  private List<Limbs> place(int block, Channel channel, int[] starts) {
    SecPlace pass = step.place();
    Function<Part, NarrowFields> dealt = material.of(block);
    int[] opened = toDigits(readCounted(block), pass.values(), step.output().rowsIn(block));
    Limbs places =
        Limbs.of(
            pass.places(
                workspace.party(),
                opened,
                starts,
                dealt.apply(Part.INDICATORS),
                dealt.apply(Part.MASKS),
                channel,
                0));
    if (step.carried() == null) {
      return List.of(places);
    }
    List<Limbs> read = workspace.read(step.read(), step.output().shape(), block);
    Limbs rest =
        Bitwise.field(read.get(0), pass.digitBits(), step.keys().bits() - pass.digitBits());
    return List.of(places, rest, read.get(1));
  }
}
