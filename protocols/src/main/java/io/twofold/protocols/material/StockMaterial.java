package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;

/** Material from a general stock of plain triples. */
public final class StockMaterial implements Material {
  /** One party's side of the triples that are set aside for one batch, counted from 0 by pool. */
  public interface Triples {
    Limbs factors(Pool need, long from, int count, int bits);

    Limbs shares(Pool need, long from, int count, int bits);
  }

  private final StockLayout layout;
  private final int rows;
  private final Triples triples;
  private final Prg privateMasks;

  /** The seed, which serves this batch alone, gives the masks that are in no correction. */
  public StockMaterial(StockLayout layout, int rows, Triples triples, Seed privateSeed) {
    this.layout = layout;
    this.rows = rows;
    this.triples = triples;
    this.privateMasks = new Prg(privateSeed);
  }

  @Override
  public Limbs mask(int index) {
    int correction = layout.correctionOf(index);
    if (correction == StockLayout.PRIVATE) {
      return layout.recipe().masks().get(index).draw(privateMasks.stream(index), rows);
    }
    Pool pool = layout.pool(correction);
    return triples.factors(
        pool, layout.offset(correction, rows), pool.ring().length(rows), bits(correction));
  }

  @Override
  public Limbs correction(int index) {
    Pool pool = layout.pool(index);
    return triples.shares(pool, layout.offset(index, rows), pool.ring().length(rows), bits(index));
  }

  private int bits(int correction) {
    return layout.recipe().corrections().get(correction).bits();
  }
}
