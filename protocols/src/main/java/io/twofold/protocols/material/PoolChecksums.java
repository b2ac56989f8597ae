package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongFunction;

/**
 * Checks what a party derives for one pool of a stock, before it is used. A run may take any
 * triples at any narrower width, so each limb of each file is checked in segments. The checksums
 * are a function of the party's own seed alone. For one thread.
 */
public final class PoolChecksums {
  /** Part of the stored format of a stock. */
  private static final int SEGMENT_WORDS = 512;

  private final String lot;
  private final long triples;
  private final int perFile;
  private final int limbs;
  private final LongFunction<Limbs> ofFile;
  private final WordChecksum checksum = new WordChecksum();

  /** Narrow columns take a segment in many small steps. The least recently used comes first. */
  private final Map<Segment, long[]> recent = new LinkedHashMap<>(16, 0.75f, true);

  private record Segment(int part, int limb, long from) {}

  /** The function gives what {@link #of} gave the dealer for a file. */
  public PoolChecksums(
      String lot, Pool pool, long triples, int perFile, LongFunction<Limbs> ofFile) {
    this.lot = lot;
    this.triples = triples;
    this.perFile = perFile;
    this.limbs = Limbs.countFor(pool.bits());
    this.ofFile = ofFile;
  }

  /** For one file, the checksum of each segment of each limb: of its factors, then its shares. */
  static Limbs of(Limbs... parts) {
    int count = parts[0].rows();
    long[] sums = new long[parts.length * parts[0].count() * segments(count)];
    WordChecksum checksum = new WordChecksum();
    int next = 0;
    for (Limbs part : parts) {
      for (int limb = 0; limb < part.count(); limb++) {
        for (int at = 0; at < count; at += SEGMENT_WORDS) {
          int end = Math.min(count, at + SEGMENT_WORDS);
          sums[next++] = checksum.add(part.limb(limb), at, end, -1L).finish();
        }
      }
    }
    return Limbs.of(sums);
  }

  private static int segments(int count) {
    return (count + SEGMENT_WORDS - 1) / SEGMENT_WORDS;
  }

  /** One limb of a run of triples within one file. */
  long[] words(Prg prg, int part, int limb, long from, int count) {
    long[] words = new long[count];
    for (int filled = 0; filled < count; ) {
      long at = from + filled;
      int skip = (int) (at % perFile % SEGMENT_WORDS);
      long[] segment =
          recent.computeIfAbsent(new Segment(part, limb, at - skip), key -> expand(prg, key));
      int step = Math.min(count - filled, segment.length - skip);
      System.arraycopy(segment, skip, words, filled, step);
      filled += step;
      if (recent.size() > 32 + 4 * limbs) {
        recent.remove(recent.keySet().iterator().next());
      }
    }
    return words;
  }

  private long[] expand(Prg prg, Segment segment) {
    long file = segment.from / perFile;
    int inFile = (int) Math.min(perFile, triples - file * perFile);
    int offset = (int) (segment.from % perFile);
    long[] words =
        PoolStream.seek(prg, segment.part, segment.limb, segment.from)
            .words(Math.min(SEGMENT_WORDS, inFile - offset));
    long[] expected = ofFile.apply(file).limb(0);
    int place = (segment.part * limbs + segment.limb) * segments(inFile) + offset / SEGMENT_WORDS;
    if (place >= expected.length
        || expected[place] != checksum.add(words, 0, words.length, -1L).finish()) {
      throw WordChecksum.mismatch(lot);
    }
    return words;
  }
}
