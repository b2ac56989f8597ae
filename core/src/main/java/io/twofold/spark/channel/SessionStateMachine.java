package io.twofold.spark.channel;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Seed;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a driver knows of its peer, from the signals in the order of the log. It knows no Kafka and
 * no threads.
 *
 * <p>A session is a pair of connections that have greeted each other by their fresh names, and
 * notes count only within it. So stale and duplicated signals mean nothing, and a restart on either
 * side simply begins a new session, in which the standing notes are said again.
 */
final class SessionStateMachine {
  /** How long the sender of a final status that no one heard has to come back, before it counts. */
  private static final Duration GRACE = Duration.ofSeconds(10);

  private static final byte[] NOTHING = {};

  private final Identity self;
  private final MessageCipher cipher;
  private final Consumer<Signal> outbox;
  private final Map<String, byte[]> standing = new LinkedHashMap<>();
  private final Map<String, byte[]> heard = new HashMap<>();
  private final Set<String> greeted = new HashSet<>();
  private final Set<String> met = new HashSet<>();
  private final Set<String> committedByPeer = new HashSet<>();

  private String connection = "";
  private String peer = "";
  private long session;
  private boolean live;
  private boolean left;
  private @Nullable RuntimeException trouble;
  private boolean peerSettled;

  private @Nullable Unheard unheard;
  private boolean ownFinalStatusUnheard;

  private record Unheard(String from, RuntimeException error, boolean settled, long readAt) {}

  SessionStateMachine(Identity self, Seed key, Consumer<Signal> outbox) {
    this.self = self;
    this.cipher = new MessageCipher(key);
    this.outbox = outbox;
  }

  /** Begins a connection, and returns its hello for the caller to send. */
  Signal hello() {
    disconnect();
    connection = UUID.randomUUID().toString();
    return signal(Signal.Kind.HELLO, "", "", NOTHING);
  }

  void disconnect() {
    peer = "";
    live = false;
    unheard = null;
    greeted.clear();
    met.clear();
    heard.clear();
  }

  Signal finalStatus(FinalStatus finalStatus) {
    return signal(Signal.Kind.FAREWELL, peer, "", FinalStatus.FORMAT.toBytes(finalStatus));
  }

  String connection() {
    return connection;
  }

  /** A number that changes with each session, or 0 outside one. */
  long session() {
    return peer.isEmpty() ? 0 : session;
  }

  void tell(String subject, byte[] body) {
    if (!peer.isEmpty()) {
      outbox.accept(signal(Signal.Kind.NOTE, peer, subject, body));
    }
  }

  /** Sets what every later session is told first. */
  void stand(String subject, byte[] body) {
    standing.put(subject, body);
  }

  Optional<byte[]> heard(String subject) {
    return Optional.ofNullable(heard.get(subject));
  }

  boolean leftHavingCommitted(String id) {
    return committedByPeer.contains(id);
  }

  /** Whether the peer left before this party did, with nothing unfinished. */
  boolean peerSettled() {
    return peerSettled;
  }

  /** Why it is no use to wait for the peer, if so. */
  Optional<RuntimeException> trouble() {
    if (trouble == null
        && unheard != null
        && System.nanoTime() - unheard.readAt() > GRACE.toNanos()) {
      trouble = unheard.error();
      peerSettled = unheard.settled();
    }
    return Optional.ofNullable(trouble);
  }

  /**
   * Takes the next signal, and tells whether it was sound; one that was altered is not.
   *
   * @param recent whether it is young enough that its sender may have expected us
   */
  boolean take(Signal signal, boolean recent) {
    if (left) {
      return true;
    }
    if (signal.from().equals(connection)) {
      live = true;
      left = signal.kind() == Signal.Kind.FAREWELL;
      ownFinalStatusUnheard = false;
      return true;
    }
    Optional<Refusal> mismatch = self.mismatch(signal.sender());
    Optional<byte[]> body = signal.body(cipher);
    if (mismatch.isEmpty() && body.isEmpty()) {
      return false;
    }
    switch (signal.kind()) {
      case HELLO -> onHello(signal);
      case GREETING -> onGreeting(signal, mismatch);
      case NOTE -> {
        if (mismatch.isEmpty() && signal.from().equals(peer) && signal.to().equals(connection)) {
          heard.putIfAbsent(signal.subject(), body.orElseThrow());
        }
      }
      case FAREWELL ->
          onFinalStatus(
              signal, mismatch, body.map(b -> FinalStatus.FORMAT.fromBytes(b, "in Kafka")), recent);
    }
    return true;
  }

  private void onHello(Signal hello) {
    if (self.isOpposite(hello.sender())) {
      unheard = null;
    } else {
      ownFinalStatusUnheard = false;
    }
    if (live && trouble == null) {
      greet(hello.from());
    }
  }

  private void onGreeting(Signal greeting, Optional<Refusal> mismatch) {
    if (trouble != null || !greeting.to().equals(connection) || !met.add(greeting.from())) {
      return;
    }
    if (unheard != null && unheard.from().equals(greeting.from())) {
      // It crossed its sender's final status, which was therefore meant for this run.
      stop(unheard.error());
      peerSettled = unheard.settled();
      return;
    }
    greet(greeting.from());
    if (mismatch.isPresent()) {
      // A stranger is told why it is not wanted, but cannot end a run that is under way.
      if (peer.isEmpty()) {
        peer = greeting.from();
        stop(mismatch.get());
      }
      return;
    }
    peer = greeting.from();
    session++;
    unheard = null;
    peerSettled = false;
    heard.clear();
    standing.forEach(this::tell);
  }

  private void greet(String other) {
    if (greeted.add(other)) {
      outbox.accept(signal(Signal.Kind.GREETING, other, "", NOTHING));
    }
  }

  private void onFinalStatus(
      Signal signal,
      Optional<Refusal> mismatch,
      Optional<FinalStatus> finalStatus,
      boolean recent) {
    boolean unanswered =
        recent
            && signal.to().isEmpty()
            && finalStatus.map(said -> said.ending() != FinalStatus.Ending.TIMED_OUT).orElse(true);
    if (!self.isOpposite(signal.sender()) && !signal.from().equals(peer)) {
      ownFinalStatusUnheard = unheard == null && unanswered;
      unheard = null;
      return;
    }
    RuntimeException error =
        mismatch.isPresent()
            ? mismatch.get()
            : finalStatus.orElseThrow().asError(self.party().other());
    boolean settled = finalStatus.map(FinalStatus::settled).orElse(true);
    if (mismatch.isEmpty()) {
      committedByPeer.addAll(finalStatus.orElseThrow().committed());
    }
    if (signal.from().equals(peer) || (session == 0 && greeted.contains(signal.from()))) {
      stop(error);
      peerSettled = settled;
    } else if (ownFinalStatusUnheard) {
      ownFinalStatusUnheard = false;
    } else if (unanswered && peer.isEmpty()) {
      unheard = new Unheard(signal.from(), error, settled, System.nanoTime());
    }
  }

  void stop(RuntimeException error) {
    if (trouble == null) {
      trouble = error;
    }
  }

  private Signal signal(Signal.Kind kind, String to, String subject, byte[] body) {
    return new Signal(kind, self, connection, to, subject, "").withBody(cipher, body);
  }
}
