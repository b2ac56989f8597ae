package io.twofold.spark.channel;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.material.Seed;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One task's pair of partitions, which several blocks use at once. The thread that opens it calls
 * {@link #read} until the blocks' threads are through.
 */
public final class Lane implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lane.class);
  private static final Duration TICK = Duration.ofMillis(100);
  private static final Duration REQUEST = Duration.ofSeconds(5);
  private static final Duration SAMPLE_EVERY = Duration.ofMillis(500);

  /** With fewer, the wait for company costs more than the shared requests save. */
  private static final int BLOCKS_TO_BUNDLE = 4;

  private final Route route;
  private final Seed secret;
  private final byte[] tag;
  private final TopicPartition inbound;
  private final LaneClients clients;
  private final Inbox inbox;
  private final Set<Integer> replayed;
  private final Throttling throttling;
  private long sampledAt = System.nanoTime();
  private boolean started;
  private long replayEnd = -1;
  private volatile boolean broken;
  private volatile @Nullable Exception sendError;

  /**
   * Where a lane runs. It holds no secret.
   *
   * @param from the offset at which the peer's messages of this wave begin
   * @param patience how long a block waits in silence before it yields
   */
  public record Route(
      KafkaAccess access,
      String connection,
      Party party,
      String statementId,
      int stage,
      int lane,
      long from,
      Duration patience)
      implements Serializable {}

  /** Keeps the messages of these blocks, of which the peer has already finished the replayed. */
  public Lane(
      Route route, Seed statementSecret, Collection<Integer> blocks, Set<Integer> replayed) {
    this.route = route;
    secret = statementSecret;
    tag = StageCipher.tag(route.statementId(), route.stage());
    inbound = route.access().lane(route.lane(), route.party().other());
    inbox = new Inbox(blocks, replayed, route.patience(), Runtime.getRuntime().maxMemory() / 2);
    this.replayed = replayed;
    throttling = new Throttling(route.patience());
    clients = LaneClients.borrow(route.access(), route.connection(), route.lane());
  }

  /** Reads for a moment, or until {@link #cancel}. */
  public void read() {
    Consumer<byte[], ByteBuffer> consumer = clients.consumer();
    if (System.nanoTime() - sampledAt > SAMPLE_EVERY.toNanos()) {
      throttling.note(clients.throttling());
      sampledAt = System.nanoTime();
    }
    Exception unsent = sendError;
    if (unsent != null) {
      throw stalled(unsent, Duration.ZERO);
    }
    try {
      if (!started) {
        start(consumer);
      }
      if (inbox.wantsMore()) {
        for (ConsumerRecord<byte[], ByteBuffer> record : consumer.poll(TICK)) {
          if (record.value() != null) {
            ChunkAddress.parse(tag, record.key())
                .filter(at -> record.offset() >= route.from() || replayed.contains(at.block()))
                .ifPresent(at -> inbox.put(at, record.value()));
          }
        }
        if (replayEnd >= 0 && consumer.position(inbound, REQUEST) >= replayEnd) {
          inbox.passReplay();
          replayEnd = -1;
        }
      }
    } catch (WakeupException woken) {
      LOG.trace("The lane's reader was woken");
    } catch (KafkaException e) {
      throw stalled(e, Duration.ZERO);
    }
  }

  private void start(Consumer<byte[], ByteBuffer> consumer) {
    consumer.assign(List.of(inbound));
    if (replayed.isEmpty()) {
      consumer.seek(inbound, route.from());
    } else {
      consumer.seekToBeginning(List.of(inbound));
      replayEnd = consumer.endOffsets(List.of(inbound), REQUEST).getOrDefault(inbound, 0L);
    }
    started = true;
  }

  /** Makes every block yield at its next message, and ends a {@link #read}. From any thread. */
  public void cancel() {
    inbox.cancel();
    clients.consumer().wakeup();
  }

  /** The longest recent delay of this lane under a quota, or zero. */
  public Duration throttling() {
    return throttling.longest();
  }

  /** The channels of one thread. */
  public Port port() {
    return new Port();
  }

  private BlockSuspended stalled(Exception error, Duration silence) {
    broken = true;
    route.access().faults().failIfLasting(error);
    LOG.info("Lane {} yields: {}", route.lane(), error.toString());
    return new BlockSuspended(BlockSuspended.Reason.STALLED, silence);
  }

  @Override
  public void close() {
    if (broken) {
      clients.close();
    } else {
      clients.giveBack();
    }
  }

  /** One thread's access to the lane, for one block after another. */
  public final class Port {
    private final StageCipher cipher =
        new StageCipher(secret, route.statementId(), route.stage(), route.party());
    private final Queue<Future<?>> unconfirmed = new ArrayDeque<>();

    /** The meter is told of the payload in both directions. */
    public Channel channel(int block, long batch, LongConsumer meter) {
      return new Channel() {
        @Override
        public void send(int round, byte[] message) {
          deliver(block, batch, round, message);
          meter.accept(message.length);
        }

        @Override
        public byte[] receive(int round, int length) {
          byte[] message =
              cipher
                  .join(block, batch, round, length, inbox::take)
                  .orElseThrow(() -> altered(block));
          meter.accept(length);
          return message;
        }
      };
    }

    public void finish(int block) {
      inbox.finish(block);
    }

    /** A replay gives way to a fresh exchange, or the run could never get past the record. */
    private RuntimeException altered(int block) {
      String what =
          "A message of %s for block %s was altered on its way, and was not used."
              .formatted(route.party().other().label(), block);
      if (replayed.contains(block)) {
        LOG.warn(what);
        return new BlockSuspended(BlockSuspended.Reason.LOST, Duration.ZERO);
      }
      return new Failure(
          what, "Find out who can write to the run's topic. The same commands resume the run.");
    }

    /** Waits until the broker has all that this port has sent. */
    public void flush() {
      long start = System.nanoTime();
      try {
        while (!unconfirmed.isEmpty()) {
          await(unconfirmed.remove());
        }
      } catch (ExecutionException | TimeoutException e) {
        throw stalled(e, Duration.ofNanos(System.nanoTime() - start));
      } catch (InterruptedException e) {
        throw Waiting.interrupted(e);
      }
    }

    private void deliver(int block, long batch, int round, byte[] message) {
      TopicPartition out = route.access().lane(route.lane(), route.party());
      try {
        cipher.cut(
            block,
            batch,
            round,
            message,
            (key, value) ->
                unconfirmed.add(
                    post(new ProducerRecord<>(out.topic(), out.partition(), key, value))));
      } catch (KafkaException e) {
        throw stalled(e, Duration.ZERO);
      }
    }

    /** A producer that is still connecting, or whose buffer is full, turns a record away. */
    private Future<?> post(ProducerRecord<byte[], byte[]> record) {
      long start = System.nanoTime();
      while (true) {
        inbox.requireNotCancelled();
        AtomicReference<Exception> error = new AtomicReference<>();
        Future<?> send =
            (inbox.blocksOpen() >= BLOCKS_TO_BUNDLE
                    ? clients.bundlingProducer()
                    : clients.promptProducer())
                .send(
                    record,
                    (sent, failure) -> {
                      error.set(failure);
                      if (failure != null && !(failure instanceof RetriableException)) {
                        sendError = failure;
                      }
                    });
        Duration waited = Duration.ofNanos(System.nanoTime() - start);
        Exception turnedAway = error.get();
        if (turnedAway == null) {
          return send;
        }
        if (sendError != null || waited.compareTo(route.patience()) > 0) {
          throw stalled(turnedAway, waited);
        }
      }
    }

    private void await(Future<?> send)
        throws ExecutionException, InterruptedException, TimeoutException {
      long start = System.nanoTime();
      while (true) {
        try {
          send.get(TICK.toMillis(), TimeUnit.MILLISECONDS);
          return;
        } catch (TimeoutException e) {
          inbox.requireNotCancelled();
          if (System.nanoTime() - start > route.patience().toNanos()) {
            throw e;
          }
        }
      }
    }
  }
}
