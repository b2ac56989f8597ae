package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;
import org.jspecify.annotations.Nullable;

/**
 * What one party derives from its seed for one pool of a stock. Each limb has its own stream, so
 * any run of triples can be drawn at any narrower width. For one thread.
 */
public final class PoolStream {
  private static final int FACTOR = 0;
  private static final int SHARE = 1;

  private final Pool pool;
  private final Prg prg;
  private final @Nullable PoolChecksums checksums;

  /** One file's worth: what its holder stores, and each party's checksums. */
  public record Dealt(Limbs storedShares, Limbs holdersChecksums, Limbs othersChecksums) {}

  public PoolStream(Pool pool, Seed lotSeed) {
    this(pool, lotSeed, null);
  }

  /** With checksums, each run of triples must lie within one file. */
  public PoolStream(Pool pool, Seed lotSeed, @Nullable PoolChecksums checksums) {
    this.checksums = checksums;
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

  /** The dealer's arithmetic, for a file that this stream's party holds. */
  public Dealt deal(PoolStream other, long from, int count) {
    Ring ring = pool.ring();
    int bits = pool.bits();
    Limbs own = factors(from, count, bits);
    Limbs others = other.factors(from, count, bits);
    Limbs derived = other.shares(from, count, bits);
    Limbs products = ring.addProduct(Limbs.zeros(count, bits), own, others, bits);
    return new Dealt(
        ring.subtract(products, derived, bits),
        PoolChecksums.of(own),
        PoolChecksums.of(others, derived));
  }

  static Prg seek(Prg prg, int part, int limb, long from) {
    return prg.stream(2L * limb + part, from);
  }

  private Limbs draw(int part, long from, int count, int bits) {
    long[][] limbs = new long[Limbs.countFor(bits)][];
    for (int i = 0; i < limbs.length; i++) {
      limbs[i] =
          checksums == null
              ? seek(prg, part, i, from).words(count)
              : checksums.words(prg, part, i, from, count);
    }
    return Limbs.of(limbs);
  }
}
