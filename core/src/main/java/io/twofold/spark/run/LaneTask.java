package io.twofold.spark.run;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.channel.BlockSuspended;
import io.twofold.spark.channel.Lane;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.triples.StageSupply;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * One lane's part of a wave. It may run twice, even at once: it skips the blocks that are done, and
 * finds the peer's messages for the others in the log.
 *
 * @param replayed the blocks that the peer has finished
 * @param redone the blocks to run although they are done, because the peer needs their messages
 */
record LaneTask(
    Lane.Route route,
    List<Integer> blocks,
    Set<Integer> replayed,
    Set<Integer> redone,
    int inFlight)
    implements Serializable {
  /**
   * How a lane or a wave ended.
   *
   * @param silence how long it had waited in vain, if it stalled
   * @param throttling the longest delay that Kafka imposed on it under a quota
   * @param finished the blocks whose output it wrote or found
   */
  record Outcome(
      Traffic traffic, boolean stalled, Duration silence, Duration throttling, BitSet finished)
      implements Serializable {
    static final Outcome NONE = finding(new BitSet());

    static Outcome finding(BitSet done) {
      return new Outcome(Traffic.NONE, false, Duration.ZERO, Duration.ZERO, done);
    }

    Outcome plus(Outcome other) {
      BitSet both = (BitSet) finished.clone();
      both.or(other.finished);
      return new Outcome(
          traffic.plus(other.traffic),
          stalled || other.stalled,
          ObjectUtils.max(silence, other.silence),
          ObjectUtils.max(throttling, other.throttling),
          both);
    }
  }

  Outcome run(StageJob job, Supplier<PartyKeys> keys, BooleanSupplier cancelled) {
    List<Integer> due =
        blocks.stream().filter(b -> redone.contains(b) || !job.work().isDone(b)).toList();
    BitSet found = new BitSet();
    blocks.stream().filter(block -> !due.contains(block)).forEach(found::set);
    if (due.isEmpty()) {
      return Outcome.finding(found);
    }
    StatementSecrets secrets = StatementSecrets.of(keys.get(), job.secretsLabel());
    StageSupply.Source source = job.open(secrets.own());
    try (Lane lane = new Lane(route, secrets.messages(), due, replayed)) {
      return new LaneWorkers(job.work(), source, lane, due, Math.min(inFlight, due.size()))
          .run(cancelled)
          .plus(Outcome.finding(found));
    }
  }

  /** The threads that take a lane's blocks in order, while the task's own thread reads. */
  private static final class LaneWorkers {
    private final BlockWork work;
    private final StageSupply.Source source;
    private final Lane lane;
    private final Queue<Integer> queue;
    private final Queue<Integer> finished = new ConcurrentLinkedQueue<>();
    private final CountDownLatch working;
    private final AtomicReference<Traffic> traffic = new AtomicReference<>(Traffic.NONE);
    private final AtomicReference<Throwable> error = new AtomicReference<>();
    private final AtomicReference<Duration> stall = new AtomicReference<>();

    LaneWorkers(
        BlockWork work, StageSupply.Source source, Lane lane, List<Integer> blocks, int threads) {
      this.work = work;
      this.source = source;
      this.lane = lane;
      queue = new ConcurrentLinkedQueue<>(blocks);
      working = new CountDownLatch(threads);
    }

    Outcome run(BooleanSupplier cancelled) {
      List<Thread> threads = new ArrayList<>();
      for (long i = working.getCount(); i > 0; i--) {
        threads.add(Threads.start(i, this::takeBlocks));
      }
      try {
        while (working.getCount() > 0 && !cancelled.getAsBoolean()) {
          lane.read();
        }
      } catch (RuntimeException | Error e) {
        note(e);
      }
      stop();
      threads.forEach(Threads::join);
      if (error.get() != null) {
        throw ExceptionUtils.<RuntimeException>rethrow(error.get());
      }
      Duration silence = stall.get();
      return new Outcome(
          requireNonNull(traffic.get()),
          silence != null,
          silence == null ? Duration.ZERO : silence,
          lane.throttling(),
          finished.stream().collect(BitSet::new, BitSet::set, BitSet::or));
    }

    private void takeBlocks() {
      try {
        Lane.Port port = lane.port();
        for (Integer block = queue.poll(); block != null; block = queue.poll()) {
          runBlock(port, block);
        }
      } catch (Throwable e) {
        note(e);
        stop();
      } finally {
        working.countDown();
        if (working.getCount() == 0) {
          lane.cancel();
        }
      }
    }

    private void runBlock(Lane.Port port, int block) {
      BlockLinks links = new BlockLinks(lane, port, source, block);
      try {
        work.run(block, links);
        links.flush();
        if (!work.isDone(block)) {
          throw new IllegalStateException("Block " + block + " ran, and left no output");
        }
        finished.add(block);
        traffic.accumulateAndGet(links.traffic(), Traffic::plus);
      } catch (BlockSuspended e) {
        if (e.reason() != BlockSuspended.Reason.LOST) {
          throw e;
        }
      } finally {
        port.finish(block);
      }
    }

    private void note(Throwable e) {
      if (!(e instanceof BlockSuspended yielded)) {
        error.compareAndSet(null, e);
      } else if (yielded.reason() == BlockSuspended.Reason.STALLED) {
        stall.compareAndSet(null, yielded.silence());
      }
    }

    private void stop() {
      queue.clear();
      lane.cancel();
    }
  }
}
