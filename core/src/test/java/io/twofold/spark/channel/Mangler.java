package io.twofold.spark.channel;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Seeded damage to bytes: cuts, flipped bits, overwritten runs, and insertions. */
public final class Mangler {
  private static final byte[] SYNTAX = {'[', '{', '"', '9', '-', 'e', ',', 0, -1, 127};

  private final SplittableRandom random;

  public Mangler(long seed) {
    random = new SplittableRandom(seed);
  }

  /** A copy that differs from the original. */
  public byte[] mangle(byte[] original) {
    int at = random.nextInt(original.length);
    byte filler = SYNTAX[random.nextInt(SYNTAX.length)];
    byte[] bytes = original.clone();
    switch (random.nextInt(4)) {
      case 0 -> bytes = Arrays.copyOf(original, at);
      case 1 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
      case 2 -> Arrays.fill(bytes, at, Math.min(bytes.length, at + 1 + random.nextInt(8)), filler);
      default -> {
        int length = 1 << random.nextInt(13);
        bytes = Arrays.copyOf(original, original.length + length);
        Arrays.fill(bytes, at, at + length, filler);
        System.arraycopy(original, at, bytes, at + length, original.length - at);
      }
    }
    return Arrays.equals(bytes, original) ? mangle(original) : bytes;
  }
}
