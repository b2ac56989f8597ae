package io.twofold.protocols.shuffle;

import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Limbs;

/**
 * A uniformly random linear map over GF(2). Each party applies it to its own XOR share, which gives
 * shares of the key's hash. Two different keys collide with probability 2^-bits.
 */
public final class LinearHash {
  private final int keyBits;

  /** For each limb of the hash, each byte of the key and each value of it, what that adds. */
  private final long[][][] byByte;

  public LinearHash(Seed seed, int keyBits, int bits) {
    this.keyBits = keyBits;
    Prg prg = new Prg(seed);
    byByte = new long[Limbs.countFor(bits)][(keyBits + 7) / 8][256];
    for (long[][] limb : byByte) {
      long[] columns = prg.words(keyBits);
      for (int bit = 0; bit < keyBits; bit++) {
        for (int value = 0; value < 256; value++) {
          limb[bit / 8][value] ^= columns[bit] & -(long) (value >>> (bit % 8) & 1);
        }
      }
    }
  }

  /** Bits of the key's limbs above its width do not count. */
  public Limbs apply(Limbs keys) {
    long[][] hashes = new long[byByte.length][keys.rows()];
    for (int limb = 0; limb < hashes.length; limb++) {
      for (int place = 0; place < (keyBits + 7) / 8; place++) {
        long[] words = keys.limb(place / 8);
        long[] table = byByte[limb][place];
        int shift = 8 * (place % 8);
        for (int row = 0; row < words.length; row++) {
          hashes[limb][row] ^= table[(int) (words[row] >>> shift) & 0xFF];
        }
      }
    }
    return Limbs.of(hashes);
  }
}
