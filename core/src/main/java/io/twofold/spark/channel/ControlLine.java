package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.spark.storage.JsonFormat;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The two drivers' line to each other. A thread of its own answers the peer at any time, and
 * connects anew whenever the broker or its log is lost. See {@link SessionStateMachine} for what is
 * said.
 */
public final class ControlLine {
  private static final Logger LOG = LoggerFactory.getLogger(ControlLine.class);
  private static final Duration FIRST_CONTACT = Duration.ofSeconds(30);
  private static final Duration NOTICE_AFTER = Duration.ofSeconds(10);
  private static final Duration CHECK_EVERY = Duration.ofSeconds(2);
  private static final Duration RETRY_AFTER = Duration.ofMillis(200);
  private static final Duration PARTING = Duration.ofSeconds(10);
  private static final int MISSED_CHECKS = 3;

  private final KafkaAccess access;
  private final Party party;
  private final String run;
  private final Duration timeout;
  private final Consumer<String> notices;
  private final SessionStateMachine machine;
  private final RecentKafkaFaults recentFaults;

  private @Nullable ControlLog log;
  private boolean everConnected;
  private boolean unreachable;
  private boolean timedOut;
  private boolean closed;
  private long readUpTo = -1;

  /**
   * Where the peer's messages end, lane by lane, at some moment.
   *
   * @param connection names the clients that tasks may keep and use again
   */
  public record Marks(String connection, List<Long> ends) {}

  private ControlLine(
      KafkaAccess access,
      Identity self,
      PartyKeys keys,
      String run,
      Duration timeout,
      Consumer<String> notices) {
    this.access = access;
    this.party = self.party();
    this.run = run;
    this.timeout = timeout;
    this.notices = notices;
    recentFaults = new RecentKafkaFaults(access, timeout);
    machine = new SessionStateMachine(self, keys.pairSecret().derive("signals/" + run), this::post);
  }

  /** Starts to connect, and returns at once. */
  public static ControlLine open(
      KafkaAccess access,
      Party party,
      PartyKeys keys,
      String run,
      Duration timeout,
      Consumer<String> notices) {
    ControlLine line =
        new ControlLine(access, Identity.of(party, keys), keys, run, timeout, notices);
    Thread thread = new Thread(line::serve, "twofold-control-" + party.id());
    thread.setDaemon(true);
    thread.start();
    return line;
  }

  /** A number that changes whenever either side connects anew, or 0 while no peer is known. */
  public synchronized long session() {
    return machine.session();
  }

  /** Says something in the given session, if that still lasts. */
  public synchronized <T> void tell(long session, String subject, JsonFormat<T> format, T body) {
    if (session == machine.session()) {
      machine.tell(subject, format.toBytes(body));
    }
  }

  /** Says something now, and in every later session. */
  public synchronized <T> void announce(String subject, JsonFormat<T> format, T body) {
    byte[] bytes = format.toBytes(body);
    machine.stand(subject, bytes);
    machine.tell(subject, bytes);
  }

  /** Says something in every later session, for a peer that has forgotten it by a restart. */
  public synchronized <T> void remind(String subject, JsonFormat<T> format, T body) {
    machine.stand(subject, format.toBytes(body));
  }

  /** What the peer has said on a subject in this session. */
  public synchronized <T> Optional<T> heard(String subject, JsonFormat<T> format) {
    return machine.heard(subject).map(body -> format.fromBytes(body, "from the other party"));
  }

  public synchronized boolean leftHavingCommitted(String id) {
    return machine.leftHavingCommitted(id);
  }

  /** Throws if the peer has stopped, or the line has. */
  public synchronized void check() {
    Optional<RuntimeException> trouble = machine.trouble();
    if (trouble.isPresent()) {
      throw trouble.get();
    }
  }

  /** Waits for a condition, which is tested whenever the peer says something. */
  public synchronized <T> T await(Supplier<Optional<T>> condition, Duration limit, String awaited) {
    long start = System.nanoTime();
    boolean noticed = false;
    while (true) {
      Optional<T> result = condition.get();
      if (result.isPresent()) {
        return result.get();
      }
      check();
      long waited = System.nanoTime() - start;
      if (waited > limit.toNanos() || (!everConnected && waited > FIRST_CONTACT.toNanos())) {
        throw giveUp(awaited);
      }
      if (!noticed && waited > NOTICE_AFTER.toNanos()) {
        noticed = true;
        String whom = log == null ? "Kafka at " + access.servers() : party.other().label();
        notices.accept(party.label() + ": waiting for " + whom);
      }
      pause();
    }
  }

  /** The error for a wait that has lasted too long. */
  public synchronized Failure giveUp(String awaited) {
    timedOut = true;
    if (log != null) {
      recentFaults.noteThrottling(party, log.throttling());
      if (!unreachable) {
        log.probe(log.topic().writtenBy(party)).ifPresent(recentFaults::noteError);
      }
    }
    Optional<Failure> explained = recentFaults.explain();
    if (explained.isPresent()) {
      return explained.get();
    }
    if (log == null || unreachable) {
      return new Failure(
          "Kafka at %s does not answer, so %s cannot be reached."
              .formatted(access.servers(), party.other().label()),
          "Check the address, the broker and the TLS settings, then give the same command again.");
    }
    return new Failure(
        "Gave up on %s after %s seconds of waiting for %s."
            .formatted(party.other().label(), timeout.toSeconds(), awaited),
        "See that it runs with the same Kafka and --run %s, or raise --timeout. The same commands resume the run."
            .formatted(run));
  }

  public RecentKafkaFaults recentFaults() {
    return recentFaults;
  }

  public synchronized boolean hasTimedOut() {
    return timedOut;
  }

  /** Makes room for the lanes if it may, and marks the log; empty while Kafka does not answer. */
  public Optional<Marks> mark(int wantedLanes) {
    ControlLog current;
    String connection;
    synchronized (this) {
      current = log;
      connection = machine.connection();
    }
    try {
      if (current == null) {
        return Optional.empty();
      }
      List<Long> ends = current.topic().ends(wantedLanes, party.other());
      recentFaults.noteSuccess();
      return Optional.of(new Marks(connection, ends));
    } catch (KafkaException e) {
      recentFaults.noteError(e);
      LOG.debug("Could not mark the log", e);
      return Optional.empty();
    }
  }

  /** Starts to delete the peer's messages before the marks. */
  public synchronized void trim(Marks marks) {
    if (log != null && marks.connection().equals(machine.connection())) {
      log.topic().trim(marks.ends(), party.other());
    }
  }

  /**
   * Says final status and closes. The later of two parties that both are settled removes the run.
   */
  public void leave(FinalStatus finalStatus) {
    long start = System.nanoTime();
    try {
      while (!tryToLeave(finalStatus) && isOwed(finalStatus, System.nanoTime() - start)) {
        Waiting.sleep(RETRY_AFTER);
      }
    } catch (IllegalStateException e) {
      LOG.warn("Could not take leave through Kafka: {}", e.getMessage());
    } finally {
      vanish();
    }
  }

  /** A peer that is still there would wait in vain, so a broker's hiccup must not drop the word. */
  private synchronized boolean isOwed(FinalStatus finalStatus, long waited) {
    boolean ofCommits =
        finalStatus.ending() == FinalStatus.Ending.FINISHED && !finalStatus.committed().isEmpty();
    Duration connected = ofCommits ? timeout : FIRST_CONTACT;
    Duration unconnected = ofCommits ? FIRST_CONTACT : PARTING;
    return !timedOut
        && machine.trouble().isEmpty()
        && waited < (everConnected ? connected : unconnected).toNanos();
  }

  /** Tells whether the final status is in the log. */
  private boolean tryToLeave(FinalStatus finalStatus) {
    ControlLog current;
    Signal signal;
    synchronized (this) {
      pauseUntil(() -> log != null || unreachable || closed);
      if (log == null || closed) {
        return false;
      }
      current = log;
      signal = machine.finalStatus(finalStatus);
    }
    long offset = -1;
    try {
      offset = current.append(signal);
      if (finalStatus.settled() && peerSettledBefore(offset, current)) {
        current.topic().remove(offset + 1);
      }
    } catch (KafkaException | IllegalStateException e) {
      LOG.warn("Could not take leave through Kafka: {}", e.getMessage());
    }
    return offset >= 0;
  }

  private synchronized boolean peerSettledBefore(long offset, ControlLog current) {
    pauseUntil(() -> readUpTo >= offset || log != current);
    return machine.peerSettled();
  }

  /** Closes without a word, so that the peer waits for this party to resume. */
  public synchronized void vanish() {
    closed = true;
    machine.stop(new Failure("The run '" + run + "' is closed.", "Open it again to resume it."));
    notifyAll();
  }

  private void pauseUntil(BooleanSupplier condition) {
    long deadline = System.nanoTime() + PARTING.toNanos();
    while (!condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
      pause();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // Both callers loop.
  private synchronized void pause() {
    try {
      wait(RETRY_AFTER.toMillis());
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
  }

  private synchronized void post(Signal signal) {
    if (log != null && !closed) {
      log.post(signal);
    }
  }

  private synchronized boolean isClosed() {
    return closed;
  }

  private void serve() {
    try {
      while (!isClosed()) {
        try (ControlLog opened = new ControlLog(access, run)) {
          converse(opened);
        } catch (KafkaException e) {
          recentFaults.noteError(e);
          // Once a run is under way, brokers that restart are awaited for the whole timeout.
          if (!hasEverConnected()) {
            recentFaults.failIfStillRefused();
          }
          LOG.info("Connecting to Kafka anew: {}", e.getMessage());
          Waiting.sleep(RETRY_AFTER);
        }
      }
    } catch (RuntimeException e) {
      stop(e);
    } catch (LinkageError e) {
      stop(access.faults().unusable(e));
    }
  }

  private synchronized boolean hasEverConnected() {
    return everConnected;
  }

  private synchronized void stop(RuntimeException error) {
    machine.stop(error);
    vanish();
  }

  private void converse(ControlLog opened) {
    String connection;
    Signal hello;
    synchronized (this) {
      hello = machine.hello();
      connection = machine.connection();
    }
    try {
      long helloOffset = opened.join(hello);
      recentFaults.noteSuccess();
      synchronized (this) {
        log = opened;
        readUpTo = -1;
        everConnected = true;
        unreachable = false;
        notifyAll();
      }
      listen(opened, helloOffset);
    } finally {
      recentFaults.noteThrottling(party, opened.throttling());
      synchronized (this) {
        unreachable = log == null;
        log = null;
        machine.disconnect();
        notifyAll();
      }
      LaneClients.release(connection);
    }
  }

  private void listen(ControlLog opened, long helloOffset) {
    long checkedAt = System.nanoTime();
    int missed = 0;
    while (!isClosed()) {
      take(opened.read(), helloOffset);
      if (System.nanoTime() - checkedAt > CHECK_EVERY.toNanos() && !isClosed()) {
        recentFaults.noteThrottling(party, opened.throttling());
        missed = answers(opened) ? 0 : missed + 1;
        synchronized (this) {
          unreachable = missed > 0;
        }
        if (missed == MISSED_CHECKS) {
          throw new KafkaException("The broker does not answer");
        }
        checkedAt = System.nanoTime();
      }
    }
  }

  private boolean answers(ControlLog opened) {
    boolean replaced;
    try {
      replaced = opened.topic().isReplaced();
    } catch (KafkaException e) {
      access.faults().failIfLasting(e);
      return false;
    }
    if (replaced) {
      throw new KafkaException("The broker has lost the run's topic");
    }
    return true;
  }

  private synchronized void take(List<ControlLog.Item> items, long helloOffset) {
    for (ControlLog.Item item : items) {
      boolean recent = System.currentTimeMillis() - item.timestamp() < timeout.toMillis();
      boolean sound = item.signal().map(signal -> machine.take(signal, recent)).orElse(false);
      if (!sound && item.offset() >= helloOffset) {
        LOG.warn("A signal in {} was altered; meeting the peer anew", access.topic());
        throw new KafkaException("A signal was altered");
      }
      readUpTo = item.offset();
    }
    notifyAll();
  }
}
