package io.twofold.cli.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.material.Correction;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.PreprocessingSpec;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Packed;
import io.twofold.protocols.ring.Ring;
import io.twofold.spark.run.BatchLinks;
import io.twofold.spark.run.BlockWork;
import io.twofold.spark.run.Offer;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Storage;
import io.twofold.spark.triples.StageDemand;
import io.twofold.spark.triples.StatementDemand;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/**
 * A statement written by hand. Party 1 knows a column x and party 2 a column y, each new in every
 * round; a stage leaves shares of the sum of x * y over the rounds, at one triple for each.
 *
 * @param data seeds the columns, and stands for the table
 * @param stageRows the rows of each stage
 */
record Products(long data, List<Integer> stageRows, int blockRows, int rounds)
    implements Serializable {
  private static final int BITS = 128;

  /** Sees each step of a block; where tests inject their faults. */
  interface Watcher extends Serializable {
    Watcher NONE = new Watcher() {};

    default void beforeBlock(int stage, int block) {}

    default void beforeSend(Send send) {}

    default void afterSend(Send send) {}

    default void afterBlock(int stage, int block) {}
  }

  /** A message, with the first word of its mask, which is as good as a name for the mask. */
  record Send(int stage, int block, long batch, int round, long mask, Limbs masked) {}

  static Products small(long data) {
    return new Products(data, List.of(1000, 3), 128, 2);
  }

  int batchRows() {
    return blockRows / 2;
  }

  int blocks(int stage) {
    return (stageRows.get(stage) + blockRows - 1) / blockRows;
  }

  /** Over all stages. */
  int batches() {
    return stageRows.stream().mapToInt(rows -> (rows + batchRows() - 1) / batchRows()).sum();
  }

  StatementDemand demand() {
    List<Mask> masks = new ArrayList<>();
    List<Correction> corrections = new ArrayList<>();
    for (int round = 0; round < rounds; round++) {
      masks.add(new Mask(Party.ONE, Mask.Law.UNIFORM, BITS));
      masks.add(new Mask(Party.TWO, Mask.Law.UNIFORM, BITS));
      var product = new Correction.Product(2 * round, 2 * round + 1);
      corrections.add(new Correction(Ring.INTEGER, BITS, List.of(product), 1));
    }
    PreprocessingSpec recipe = new PreprocessingSpec(masks, corrections);
    return new StatementDemand(
        stageRows.stream().map(rows -> new StageDemand(recipe, rows, batchRows())).toList());
  }

  Offer offer() {
    return new Offer(
        "products of " + rounds,
        "no public values",
        Map.of("t", "sharing-" + data),
        Map.of("the time zone", "UTC"),
        "SELECT x * y FROM t",
        supply -> demand());
  }

  BlockWork work(Storage storage, Path folder, Party party, int stage, Watcher watcher) {
    return new Work(this, storage, table(folder, stage), party, stage, watcher);
  }

  /** Compares the sum of the two parties' shares with the products in plain arithmetic. */
  void assertRight(Storage storage, Path folder1, Path folder2) {
    for (int stage = 0; stage < stageRows.size(); stage++) {
      for (int block = 0; block < blocks(stage); block++) {
        Limbs one = table(folder1, stage).read(storage, block, Map.of("z", BITS)).get("z");
        Limbs two = table(folder2, stage).read(storage, block, Map.of("z", BITS)).get("z");
        Limbs sum = Arithmetic.add(one, two, BITS);
        assertThat(IntStream.range(0, sum.rows()).mapToObj(row -> sum.unsigned(row, BITS)).toList())
            .isEqualTo(expected(stage, block, sum.rows()));
      }
    }
  }

  private List<BigInteger> expected(int stage, int block, int rows) {
    BigInteger[] sums = new BigInteger[rows];
    Arrays.fill(sums, BigInteger.ZERO);
    for (int round = 0; round < rounds; round++) {
      long[] x = column(Party.ONE, stage, block, round, rows);
      long[] y = column(Party.TWO, stage, block, round, rows);
      for (int row = 0; row < rows; row++) {
        sums[row] = sums[row].add(BigInteger.valueOf(x[row]).multiply(BigInteger.valueOf(y[row])));
      }
    }
    return List.of(sums);
  }

  private long[] column(Party party, int stage, int block, int round, int rows) {
    long seed = List.of(data, party.id(), stage, block, round).toString().hashCode();
    return new SplittableRandom(seed).longs(rows).map(value -> value >>> 8).toArray();
  }

  private BlockTable table(Path folder, int stage) {
    return new BlockTable(new Path(folder, "stage" + stage), "z", stageRows.get(stage), blockRows);
  }

  private record Work(
      Products products, Storage storage, BlockTable out, Party party, int stage, Watcher watcher)
      implements BlockWork {
    @Override
    public boolean isDone(int block) {
      return storage.exists(out.file(block));
    }

    @Override
    public long peakBytes() {
      return (long) products.blockRows * products.rounds * BITS;
    }

    @Override
    public void run(int block, BatchLinks links) {
      watcher.beforeBlock(stage, block);
      int rows = out.rowsIn(block);
      Limbs shares = Limbs.zeros(rows, BITS);
      List<Limbs> columns =
          IntStream.range(0, products.rounds)
              .mapToObj(round -> Limbs.of(products.column(party, stage, block, round, rows)))
              .toList();
      for (int from = 0; from < rows; from += products.batchRows()) {
        int to = Math.min(rows, from + products.batchRows());
        long batch = ((long) block * products.blockRows + from) / products.batchRows();
        Channel channel = links.channel(batch);
        Material material = links.material(batch);
        Limbs sum = Limbs.zeros(to - from, BITS);
        for (int round = 0; round < products.rounds; round++) {
          Limbs own = columns.get(round).slice(from, to);
          Limbs mask = material.mask(2 * round + party.id() - 1);
          Limbs masked = Arithmetic.subtract(own, mask, BITS);
          Limbs peers =
              exchange(channel, new Send(stage, block, batch, round, mask.limb(0)[0], masked));
          sum = Arithmetic.add(sum, material.correction(round), BITS);
          Arithmetic.multiplyInto(sum, party == Party.ONE ? own : mask, peers);
        }
        shares.paste(from, sum);
      }
      links.flush();
      out.write(storage, block, Map.of("z", shares));
      watcher.afterBlock(stage, block);
    }

    private Limbs exchange(Channel channel, Send send) {
      int rows = send.masked().rows();
      Packed packed = new Packed((long) rows * BITS);
      packed.put(0, Ring.INTEGER, send.masked(), rows, BITS);
      watcher.beforeSend(send);
      channel.send(send.round(), packed.toBytes());
      watcher.afterSend(send);
      return Packed.from(channel.receive(send.round(), rows * BITS / 8))
          .get(0, Ring.INTEGER, rows, BITS);
    }
  }
}
