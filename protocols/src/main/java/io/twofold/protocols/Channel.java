package io.twofold.protocols;

/**
 * The link to the other party for one batch of rows. Rounds count from 0 and rise; a round in which
 * a party has nothing to say is skipped in that direction.
 */
public interface Channel {
  /** Sends without waiting for the peer. The channel owns {@code message} from here on. */
  void send(int round, byte[] message);

  /** Waits for the peer's message, whose length is a public fact. The caller owns the result. */
  byte[] receive(int round, int length);
}
