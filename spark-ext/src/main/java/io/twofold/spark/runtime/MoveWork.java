package io.twofold.spark.runtime;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.shuffle.SecShuffle;
import io.twofold.protocols.shuffle.SecShuffle.Role;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.Move;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.BatchLinks;
import io.twofold.spark.run.BlockWork;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.triples.ShuffleMaterial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs a {@link Move}, as {@link SecShuffle} describes it. The messages go block by block. Between
 * them one party permutes its whole table, so a long table takes a stage for each message.
 */
record MoveWork(Move step, Workspace workspace, ShuffleMaterial material) implements Serializable {
  /** What a stage does to a block, which gives the columns that this party keeps. */
  @FunctionalInterface
  private interface Exchange extends Serializable {
    List<Limbs> run(int block, Channel channel);
  }

  /** The tables between its stages, which may be dropped once the step is noted as done. */
  static List<Table> temporaryTables(Move step) {
    Table output = step.output();
    return Stream.of("masked", "first", "forwarded", "second", "opened")
        .map(name -> new Table(output.name() + "-" + name, output.rows(), output.blockRows(), null))
        .toList();
  }

  Traffic run(Execution execution) {
    Traffic dealt = new Traffic(0, isFirst() ? 0 : step.demands(Supply.SHAPED).get(0).dealtBytes());
    if (Move.stagesFor(step.output()) == 1) {
      return dealt.plus(stage(execution, 0, step.output(), this::whole));
    }
    List<Table> between = temporaryTables(step);
    List<Integer> widths = SharedField.widths(step.shuffled());
    Blocks.Reader first = workspace.reader(between.get(1), widths);
    Blocks.Reader second = workspace.reader(between.get(3), widths);
    Traffic traffic = stage(execution, 0, between.get(0), this::sendMasked);
    permuteAt(Party.ONE, execution, between.get(0), between.get(1));
    traffic =
        traffic.plus(
            stage(
                execution, 1, between.get(2), (block, channel) -> forward(block, channel, first)));
    permuteAt(Party.TWO, execution, between.get(2), between.get(3));
    traffic =
        traffic.plus(
            stage(execution, 2, between.get(4), (block, channel) -> open(block, channel, second)));
    new Scatter(blocks(), widths)
        .run(
            execution.spark(),
            execution.memory(),
            workspace.reader(between.get(4), widths),
            workspace.writer(step.output()));
    return dealt.plus(traffic);
  }

  private List<Limbs> whole(int block, Channel channel) {
    int[] own = material.permutation().sources();
    List<Limbs> masked = sendMasked(block, channel);
    List<Limbs> forwarded = forward(block, channel, only -> blocks().pick(masked, own, only));
    List<Limbs> opened = open(block, channel, only -> blocks().pick(forwarded, own, only));
    return blocks().pick(opened.subList(1, opened.size()), Scatter.sources(opened.get(0)), block);
  }

  /** Party 1 ends with the block under party 2's masks. */
  private List<Limbs> sendMasked(int block, Channel channel) {
    List<Limbs> own = workspace.read(step.shuffled(), blocks(), block);
    if (isFirst()) {
      return step.shuffle().add(own, receive(channel, 0, block));
    }
    channel.send(
        0, step.shuffle().pack(step.shuffle().add(own, material.masks(Role.INPUT, block))));
    return List.of();
  }

  /**
   * Party 2 ends with a block of the table that party 1 has permuted, under both parties' masks.
   */
  private List<Limbs> forward(int block, Channel channel, Blocks.Reader permuted) {
    if (!isFirst()) {
      return receive(channel, 1, block);
    }
    channel.send(
        1,
        step.shuffle()
            .pack(step.shuffle().add(permuted.read(block), material.masks(Role.FORWARD, block))));
    return List.of();
  }

  /**
   * Each party ends with the destinations in the clear, and then its shares of the other fields.
   */
  private List<Limbs> open(int block, Channel channel, Blocks.Reader permuted) {
    List<Limbs> shares =
        new ArrayList<>(
            isFirst()
                ? material.masks(Role.OUTPUT, block)
                : step.shuffle().subtract(permuted.read(block), material.correction(block)));
    SecShuffle alone = new SecShuffle(step.shuffle().columns().subList(0, 1));
    int rows = blocks().rowsIn(block);
    channel.send(2, alone.pack(shares.subList(0, 1)));
    List<Limbs> opened =
        alone.add(shares.subList(0, 1), alone.unpack(channel.receive(2, alone.bytes(rows)), rows));
    shares.set(0, Bitwise.field(opened.get(0), 0, step.destinations().bits()));
    return shares;
  }

  private List<Limbs> receive(Channel channel, int round, int block) {
    int rows = blocks().rowsIn(block);
    return step.shuffle().unpack(channel.receive(round, step.shuffle().bytes(rows)), rows);
  }

  private void permuteAt(Party party, Execution execution, Table from, Table to) {
    if (workspace.party() == party) {
      List<Integer> widths = SharedField.widths(step.shuffled());
      material
          .permutation()
          .apply(
              execution.spark(),
              execution.memory(),
              widths,
              workspace.reader(from, widths),
              workspace.writer(to));
    }
  }

  private Traffic stage(Execution execution, int offset, Table output, Exchange exchange) {
    // A block is held with its masks, its message and its sum.
    long peakBytes =
        4L
            * Long.BYTES
            * output.blockRows()
            * step.shuffled().stream().mapToInt(f -> Limbs.countFor(f.bits())).sum();
    Stage work =
        new Stage(new StageOutput(workspace, execution.spark(), output), peakBytes, exchange);
    return execution.run().runStage(step.stage() + offset, output.blockRows(), work);
  }

  private record Stage(StageOutput output, long peakBytes, Exchange exchange) implements BlockWork {
    @Override
    public boolean isDone(int block) {
      return output.isDone(block);
    }

    @Override
    public void run(int block, BatchLinks links) {
      output.write(block, Blocks.named(exchange.run(block, links.channel(block))), links);
    }
  }

  private boolean isFirst() {
    return workspace.party() == Party.ONE;
  }

  private Blocks blocks() {
    return step.output().shape();
  }
}
