package io.twofold.spark.run;

import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The blocks that the parties run between two meetings. Both derive it from the same two turns.
 *
 * <p>A block that one party alone has finished is first replayed by the other from Kafka's log. If
 * that fails, both run it again, which sends the same bytes as before.
 *
 * @param own the blocks that this party runs
 * @param replayed the blocks that either party replays
 */
record Wave(int lanes, BitSet own, BitSet replayed) {
  /** The tried blocks were to be replayed in an earlier wave. */
  static Wave plan(int blocks, Turn mine, Turn peers, BitSet tried) {
    BitSet done = mine.blocksDone();
    BitSet peersDone = peers.blocksDone();
    BitSet own = new BitSet();
    BitSet replayed = new BitSet();
    int room = Math.min(mine.waveBlocks(), peers.waveBlocks());
    for (int block = 0; block < blocks && room > 0; block++) {
      if (!done.get(block) || !peersDone.get(block)) {
        room--;
        replayed.set(block, done.get(block) != peersDone.get(block) && !tried.get(block));
        own.set(block, !done.get(block) || !replayed.get(block));
      }
    }
    return new Wave(Math.min(mine.lanes(), peers.lanes()), own, replayed);
  }

  /** In rising order, so the lowest unfinished block of a lane is in flight at both parties. */
  List<Integer> blocksOf(int lane) {
    return own.stream().filter(block -> block % lanes == lane).boxed().toList();
  }

  Set<Integer> replayedOf(int lane) {
    return blocksOf(lane).stream().filter(replayed::get).collect(Collectors.toUnmodifiableSet());
  }

  boolean replaysHere() {
    return own.intersects(replayed);
  }
}
