package io.twofold.spark.channel;

import java.time.Duration;

/**
 * Unwinds a block that cannot go on for now. No harm is done: the drivers meet and run it again.
 */
public final class BlockSuspended extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Why a block yields. */
  public enum Reason {
    /** Nothing came from the peer, or Kafka failed. */
    STALLED,
    /** The peer has finished the block, and its messages are no longer in the log. */
    LOST,
    /** The lane is being stopped. */
    CANCELLED
  }

  private final Reason reason;
  private final Duration silence;

  BlockSuspended(Reason reason, Duration silence) {
    super(reason.name(), null, false, false);
    this.reason = reason;
    this.silence = silence;
  }

  public Reason reason() {
    return reason;
  }

  /** How long the block had waited in vain. */
  public Duration silence() {
    return silence;
  }
}
