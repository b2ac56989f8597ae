package io.twofold.spark.runtime;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.shuffle.SecShuffle;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.physical.Move;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.triples.ShuffleMaterial;
import java.io.Serializable;
import java.util.List;

/**
 * Runs a {@link Move}. The messages go block by block, and between them one party reorders its
 * whole table.
 *
 * @param input gives a block's destinations and fields, for which it may take the first round
 */
record MoveWork(Move step, Workspace workspace, ShuffleMaterial material, StageWork.Exchange input)
    implements Serializable {
  private static final int ROUND = 1;

  static MoveWork of(Move step, Execution execution) {
    Workspace workspace = execution.workspace();
    return new MoveWork(
        step,
        workspace,
        execution.run().material(step.stage()).shuffleMaterial(),
        (block, channel) -> workspace.read(step.shuffled(), step.output().shape(), block));
  }

  Traffic run(Execution execution) {
    SecShuffle shuffle = step.shuffle();
    List<Integer> widths = shuffle.widths();
    Table masked = step.output().temporary("masked");
    Table permuted = step.output().temporary("permuted");
    Table forwarded = step.output().temporary("forwarded");
    Table placed = step.output().temporary("placed");
    Blocks blocks = step.output().shape();

    Traffic traffic = stage(execution, 0, masked, this::sendMasked);
    if (isFirst()) {
      Blocks.Reader in = workspace.reader(masked, widths);
      if (blocks.fitIn(execution.memory(), widths)) {
        material.permutation().applyHere(material.spans(), in, workspace.writer(permuted));
      } else {
        material
            .permutation()
            .applyOnCluster(execution.spark(), material.spans(), in, workspace.writer(permuted));
      }
    }
    workspace.release(masked);
    traffic =
        traffic.plus(
            stage(execution, 1, forwarded, (block, channel) -> forward(block, channel, permuted)));
    if (!isFirst()) {
      new Scatter(material.spans(), shuffle.destinationBits())
          .run(
              execution.spark(),
              execution.memory(),
              workspace.reader(forwarded, widths),
              workspace.writer(placed));
    }
    workspace.release(permuted);
    workspace.release(forwarded);
    return traffic
        .plus(
            stage(
                execution, 2, step.output(), (block, channel) -> sendTags(block, channel, placed)))
        .plus(new Traffic(0, isFirst() ? 0 : blocks.sum(shuffle::bytes)));
  }

  /** Party 1 ends with the block under party 2's masks. */
  private List<Limbs> sendMasked(int block, Channel channel) {
    SecShuffle shuffle = step.shuffle();
    List<Limbs> own = shuffle.pack(input.run(block, channel));
    if (isFirst()) {
      return shuffle.add(own, receive(channel, block));
    }
    sendUnderMasks(own, channel, block);
    return List.of();
  }

  /** Party 2 ends with its shares of a block of the permuted table, and with its destinations. */
  private List<Limbs> forward(int block, Channel channel, Table permuted) {
    if (!isFirst()) {
      return step.shuffle().subtract(receive(channel, block), material.correction(block));
    }
    sendUnderMasks(workspace.reader(permuted, step.shuffle().widths()).read(block), channel, block);
    return List.of();
  }

  /** Each party ends with its shares of a block of the moved fields. */
  private List<Limbs> sendTags(int block, Channel channel, Table placed) {
    SecShuffle shuffle = step.shuffle();
    List<Integer> tagWidth = List.of(shuffle.tagBits());
    if (isFirst()) {
      int rows = step.output().rowsIn(block);
      byte[] tags = channel.receive(ROUND, shuffle.tagBytes(rows));
      return shuffle.moved(material.shares(SecShuffle.fromBytes(tags, tagWidth, rows).get(0)));
    }
    List<Limbs> shares = workspace.reader(placed, shuffle.widths()).read(block);
    long[] sources = Bitwise.field(shares.get(0), 0, shuffle.destinationBits()).limb(0);
    channel.send(ROUND, SecShuffle.toBytes(List.of(material.tags(sources)), tagWidth));
    return shuffle.moved(shares);
  }

  private void sendUnderMasks(List<Limbs> columns, Channel channel, int block) {
    SecShuffle shuffle = step.shuffle();
    channel.send(
        ROUND, SecShuffle.toBytes(shuffle.add(columns, material.masks(block)), shuffle.widths()));
  }

  private List<Limbs> receive(Channel channel, int block) {
    SecShuffle shuffle = step.shuffle();
    int rows = step.output().rowsIn(block);
    return SecShuffle.fromBytes(
        channel.receive(ROUND, shuffle.bytes(rows)), shuffle.widths(), rows);
  }

  private Traffic stage(
      Execution execution, int offset, Table output, StageWork.Exchange exchange) {
    return StageWork.run(
        execution, step.stage() + offset, output, step.shuffle().bitsPerRow(), exchange);
  }

  private boolean isFirst() {
    return workspace.party() == Party.ONE;
  }
}
