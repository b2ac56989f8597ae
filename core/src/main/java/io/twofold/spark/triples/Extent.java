package io.twofold.spark.triples;

import io.twofold.protocols.material.Pool;
import java.io.Serializable;

/** The triples from {@code from} up to {@code to} of one pool of one general stock. */
public record Extent(String lot, Pool pool, long from, long to) implements Serializable {
  public Extent {
    if (from < 0 || to <= from) {
      throw new IllegalArgumentException("No extent runs from " + from + " to " + to);
    }
  }

  long count() {
    return to - from;
  }

  boolean isInPoolOf(Extent other) {
    return lot.equals(other.lot) && pool.equals(other.pool);
  }

  /** How many triples both hold. */
  long overlap(Extent other) {
    return isInPoolOf(other) ? Math.max(0, Math.min(to, other.to) - Math.max(from, other.from)) : 0;
  }

  Extent with(long newFrom, long newTo) {
    return new Extent(lot, pool, newFrom, newTo);
  }
}
