package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;

/**
 * What one party derives from its seed for one pool of a stock. Each limb has its own stream, so
 * any run of triples can be drawn at any narrower width. For one thread.
 */
public final class PoolStream {
  private static final int FACTOR = 0;
  private static final int SHARE = 1;

  private final Pool pool;
  private final Prg prg;

  public PoolStream(Pool pool, Seed lotSeed) {
    this.pool = pool;
    this.prg = new Prg(lotSeed.derive("pool/" + pool.label()));
  }

  /** This party's factor of each triple. */
  public Limbs factors(long from, int count, int bits) {
    return draw(FACTOR, from, count, bits);
  }

  /** This party's share of each product, wherever the other party holds the stored one. */
  public Limbs shares(long from, int count, int bits) {
    return draw(SHARE, from, count, bits);
  }

  /** The dealer's arithmetic: the shares that this stream's party must store. */
  public Limbs storedShares(PoolStream other, long from, int count) {
    Ring ring = pool.ring();
    int bits = pool.bits();
    Limbs products =
        ring.addProduct(
            Limbs.zeros(count, bits),
            factors(from, count, bits),
            other.factors(from, count, bits),
            bits);
    return ring.subtract(products, other.shares(from, count, bits), bits);
  }

  private Limbs draw(int part, long from, int count, int bits) {
    long[][] limbs = new long[Limbs.countFor(bits)][];
    for (int i = 0; i < limbs.length; i++) {
      limbs[i] = prg.stream(2L * i + part, from).words(count);
    }
    return Limbs.of(limbs);
  }
}
