package io.twofold.protocols.material;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.ring.Cyclic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;
import java.io.Serializable;
import java.util.Locale;

/**
 * A kind of plain triple in a general stock: a ring and a width. The triples of bits come in words
 * of 64, and are counted so.
 */
public record Pool(Ring ring, int bits) implements Serializable {
  public static final int WIDEST = 16384;

  public Pool {
    if (ring == Ring.BIT ? bits != 1 : bits < 64 || bits > WIDEST || Integer.bitCount(bits) != 1) {
      throw new IllegalArgumentException("No pool of " + ring + " has " + bits + " bits");
    }
  }

  /** The narrowest pool that serves a ring of this width. */
  public static Pool serving(Ring ring, int bits) {
    if (bits > WIDEST) {
      throw new Refusal(
          "The query works on %s bits, and a general stock stops at %s.".formatted(bits, WIDEST),
          "Write its demand with `twofold plan`, then run `twofold deal --demand FILE`.");
    }
    return new Pool(ring, ring == Ring.BIT ? 1 : Math.max(64, Integer.highestOneBit(2 * bits - 1)));
  }

  public boolean serves(Pool need) {
    return ring == need.ring && bits >= need.bits;
  }

  /** What one party or the other stores for one triple. */
  public int storedBytes() {
    return 8 * Limbs.countFor(bits);
  }

  /** How many of this pool's bits go into a value of a narrower ring. */
  public int bitsReadFor(int narrower) {
    return ring == Ring.CYCLIC ? bits : narrower;
  }

  /** Maps into a narrower ring. Sums and products survive, since its modulus divides this one's. */
  public Limbs narrow(Limbs values, int narrower) {
    if (ring != Ring.CYCLIC) {
      return values;
    }
    return narrower == bits ? values : Cyclic.fold(values, narrower);
  }

  /** A name that is safe in a file name. */
  public String label() {
    return ring == Ring.BIT ? "bit" : ring.name().toLowerCase(Locale.ROOT) + bits;
  }
}
