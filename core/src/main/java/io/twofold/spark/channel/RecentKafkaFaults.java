package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/** What Kafka has lately refused or delayed, so that a wait in vain is not blamed on the peer. */
public final class RecentKafkaFaults {
  /** A broker that has just started refuses topics for a moment, as if it had too few replicas. */
  private static final Duration SETTLING = Duration.ofSeconds(5);

  /** A shorter delay slows a run, and cannot have stopped it. */
  private static final Duration SEVERE_DELAY = Duration.ofSeconds(3);

  private final KafkaAccess access;
  private final Duration severeDelay;
  private final Map<Party, Throttling> throttling;
  private @Nullable Failure refusal;
  private long refusedSince;

  RecentKafkaFaults(KafkaAccess access, Duration timeout) {
    this.access = access;
    severeDelay = ObjectUtils.min(SEVERE_DELAY, timeout.dividedBy(4));
    throttling = Map.of(Party.ONE, new Throttling(timeout), Party.TWO, new Throttling(timeout));
  }

  /** Throws if no retry mends the error. Otherwise it replaces the one noted before. */
  synchronized void noteError(Throwable error) {
    access.faults().failIfLasting(error);
    if (refusal == null) {
      refusedSince = System.nanoTime();
    }
    refusal = access.faults().refusalIn(error).orElse(null);
  }

  synchronized void noteSuccess() {
    refusal = null;
  }

  /** Throws if Kafka has kept refusing for longer than a broker takes to start. */
  synchronized void failIfStillRefused() {
    if (refusal != null && System.nanoTime() - refusedSince > SETTLING.toNanos()) {
      throw refusal;
    }
  }

  public void noteThrottling(Party party, Duration delay) {
    of(party).note(delay);
  }

  /** The longest recent delay under a quota, or zero. */
  public Duration throttling(Party party) {
    return of(party).longest();
  }

  /** Whether either party's quota is tight enough to explain a silence. */
  public boolean isThrottled() {
    return throttling(mostThrottled()).compareTo(severeDelay) >= 0;
  }

  /** Why the run cannot go on, if Kafka is known to be the cause. */
  synchronized Optional<Failure> explain() {
    if (refusal != null || !isThrottled()) {
      return Optional.ofNullable(refusal);
    }
    Party party = mostThrottled();
    return Optional.of(
        new Failure(
            "The run timed out while Kafka at %s throttled %s under a quota, by up to %s seconds a request."
                .formatted(
                    access.servers(), party.label(), Math.max(1, throttling(party).toSeconds())),
            "Have that user's quota raised, or raise --timeout at both parties. The same commands resume the run."));
  }

  private Party mostThrottled() {
    return throttling(Party.ONE).compareTo(throttling(Party.TWO)) >= 0 ? Party.ONE : Party.TWO;
  }

  private Throttling of(Party party) {
    return Objects.requireNonNull(throttling.get(party));
  }
}
