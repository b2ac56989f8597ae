package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Holds a lane's records until their blocks ask. The first copy counts, and others are dropped. */
final class Inbox {
  private static final long READ_AHEAD_BYTES = 8 << 20;
  private static final int ENTRY_BYTES = 200;
  private static final long TICK_MILLIS = 100;

  private final Map<Integer, Set<ChunkAddress>> seenByBlock = new HashMap<>();
  private final Map<ChunkAddress, ByteBuffer> held = new HashMap<>();
  private final Set<ChunkAddress> awaited = new HashSet<>();
  private final Set<Integer> replayed;
  private final Duration patience;
  private final long maxBytes;
  private long heldBytes;
  private long lastArrival = System.nanoTime();
  private boolean pastReplay;
  private boolean cancelled;

  /** The peer has finished the replayed blocks, so their messages are in the log or nowhere. */
  Inbox(Collection<Integer> blocks, Set<Integer> replayed, Duration patience, long maxBytes) {
    blocks.forEach(block -> seenByBlock.put(block, new HashSet<>()));
    this.replayed = replayed;
    this.patience = patience;
    this.maxBytes = maxBytes;
  }

  synchronized void put(ChunkAddress address, ByteBuffer value) {
    lastArrival = System.nanoTime();
    Set<ChunkAddress> seen = seenByBlock.get(address.block());
    if (seen == null || !seen.add(address)) {
      return;
    }
    held.put(address, value);
    heldBytes += weight(value);
    if (heldBytes > maxBytes) {
      throw new Failure(
          "More messages wait in one lane than this process has memory for.",
          "Give the executors more memory, or lower spark.twofold.waveBytes, and resume the run.");
    }
    if (awaited.remove(address)) {
      notifyAll();
    }
  }

  synchronized ByteBuffer take(ChunkAddress address) {
    long start = System.nanoTime();
    try {
      while (true) {
        requireNotCancelled();
        ByteBuffer value = held.remove(address);
        if (value != null) {
          heldBytes -= weight(value);
          return value;
        }
        if (pastReplay && replayed.contains(address.block())) {
          throw new BlockSuspended(BlockSuspended.Reason.LOST, Duration.ZERO);
        }
        long now = System.nanoTime();
        Duration silence = Duration.ofNanos(Math.min(now - start, now - lastArrival));
        if (silence.compareTo(patience) > 0) {
          throw new BlockSuspended(BlockSuspended.Reason.STALLED, silence);
        }
        if (awaited.add(address) && heldBytes >= READ_AHEAD_BYTES) {
          notifyAll();
        }
        wait(TICK_MILLIS);
      }
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    } finally {
      awaited.remove(address);
    }
  }

  /** Tells whether to read on, after a short wait if the inbox is full and no block is starved. */
  @SuppressWarnings("WaitNotInLoop") // The lane's reader loops.
  synchronized boolean wantsMore() {
    if (awaited.isEmpty() && heldBytes >= READ_AHEAD_BYTES && !cancelled) {
      try {
        wait(TICK_MILLIS);
      } catch (InterruptedException e) {
        throw Waiting.interrupted(e);
      }
    }
    return !awaited.isEmpty() || heldBytes < READ_AHEAD_BYTES;
  }

  /** How many blocks are under way or yet to come. */
  synchronized int blocksOpen() {
    return seenByBlock.size();
  }

  /** Drops what a block has left, and whatever else comes for it. */
  synchronized void finish(int block) {
    for (ChunkAddress address : seenByBlock.getOrDefault(block, Set.of())) {
      ByteBuffer value = held.remove(address);
      heldBytes -= value == null ? 0 : weight(value);
    }
    seenByBlock.remove(block);
  }

  /** Notes that all that the log held when the lane began has been put. */
  synchronized void passReplay() {
    pastReplay = true;
    notifyAll();
  }

  synchronized void cancel() {
    cancelled = true;
    notifyAll();
  }

  synchronized void requireNotCancelled() {
    if (cancelled) {
      throw new BlockSuspended(BlockSuspended.Reason.CANCELLED, Duration.ZERO);
    }
  }

  private static long weight(ByteBuffer value) {
    return (long) value.remaining() + ENTRY_BYTES;
  }
}
