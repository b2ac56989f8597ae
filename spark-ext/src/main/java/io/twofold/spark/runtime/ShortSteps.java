package io.twofold.spark.runtime;

import io.twofold.protocols.Channel;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.physical.Step;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.BatchLinks;
import io.twofold.spark.run.BlockWork;
import io.twofold.spark.run.StageRunner;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.triples.StageSupply;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Consecutive steps on tables that the driver can hold, which run as one block of one stage. The
 * parties meet once for them all, and only the tables that later steps read are written. After a
 * crash they all run again, and send the same messages.
 *
 * @param from the place of the first among the plan's steps
 * @param firstStage the place of its first stage in the statement's demand
 */
record ShortSteps(List<Step> steps, int from, int firstStage, int stages) {
  /** A stretch may always send this much. The broker must keep it, and a crash can undo it. */
  static final long LEAST_BYTES = 32 << 20;

  /** Runs one step on an execution. */
  @FunctionalInterface
  interface StepRunner {
    Traffic run(Step step, Execution execution);
  }

  /** Gives each step's traffic. It takes the place of the last step that reads each table. */
  List<Traffic> run(Execution execution, Map<Table, Integer> lastReaders, StepRunner runner) {
    List<StageOutput> outputs =
        Stream.concat(
                steps.stream()
                    .map(Step::output)
                    .filter(
                        table ->
                            table.rows() > 0
                                && lastReaders.getOrDefault(table, 0) >= from + steps.size()),
                Stream.of(new Table("steps-from-" + from, 1, 1, null)))
            .map(table -> new StageOutput(execution.workspace(), execution.spark(), table))
            .toList();
    Traffic[] measured = new Traffic[steps.size()];
    Arrays.fill(measured, Traffic.NONE);
    BlockWork work =
        new BlockWork() {
          @Override
          public boolean isDone(int block) {
            return outputs.stream().allMatch(output -> blocksOf(output).allMatch(output::isDone));
          }

          @Override
          public long peakBytes() {
            return LEAST_BYTES;
          }

          @Override
          public void run(int block, BatchLinks links) {
            HeldTables held = new HeldTables();
            for (int i = 0; i < steps.size(); i++) {
              Step step = steps.get(i);
              Within run = new Within(execution, links, firstStage, step.output().blocks());
              measured[i] = runner.run(step, execution.holding(held, run));
              int place = from + i;
              held.dropIf(table -> lastReaders.getOrDefault(table, 0) <= place);
            }
            links.flush();
            for (StageOutput output : outputs) {
              Table table = output.table();
              blocksOf(output)
                  .parallel()
                  .forEach(
                      each ->
                          execution
                              .workspace()
                              .write(table, each, held.get(table, each).orElse(Map.of())));
            }
          }
        };
    long dealt = execution.run().runAsOne(firstStage, stages, work).dealerBytes();
    measured[0] = measured[0].plus(new Traffic(0, dealt));
    return List.of(measured);
  }

  private static IntStream blocksOf(StageOutput output) {
    return IntStream.range(0, output.table().blocks());
  }

  /**
   * The statement as one of the steps sees it: each of its stages runs at once, on the same links.
   */
  private record Within(Execution whole, BatchLinks links, int firstStage, int blocks)
      implements StageRunner {
    @Override
    public Supply supply() {
      return whole.run().supply();
    }

    @Override
    public Seed sharedSeed() {
      return whole.run().sharedSeed();
    }

    @Override
    public StageSupply material(int stage) {
      return whole.run().material(stage);
    }

    @Override
    public Traffic runAsOne(int stage, int stages, BlockWork work) {
      throw new IllegalStateException("Short steps do not nest");
    }

    @Override
    public Traffic runStage(int stage, int blockRows, BlockWork work) {
      LongAdder bytes = new LongAdder();
      // One more than the cores, since a thread also waits for the peer.
      int threads = blocks == 1 ? 1 : whole.spark().defaultParallelism() + 1;
      links.inParallel(
          blocks,
          threads,
          (own, block) -> work.run(block, new StageLinks(own, stage - firstStage, bytes)));
      return new Traffic(bytes.sum(), 0);
    }
  }

  private record StageLinks(BatchLinks links, int offset, LongAdder bytes) implements BatchLinks {
    @Override
    public Channel channel(long batch) {
      Channel channel = links.channel(BatchLinks.ofLaterStage(offset, batch));
      return new Channel() {
        @Override
        public void send(int round, byte[] message) {
          bytes.add(message.length);
          channel.send(round, message);
        }

        @Override
        public byte[] receive(int round, int length) {
          bytes.add(length);
          return channel.receive(round, length);
        }
      };
    }

    @Override
    public Material material(long batch) {
      return links.material(BatchLinks.ofLaterStage(offset, batch));
    }

    /** Nothing is written before the last step. */
    @Override
    public void flush() {}
  }
}
