package io.twofold.protocols.aggregate;

import io.twofold.protocols.integer.Interval;

/**
 * A sum over the rows of each group, which a later circuit reads from a field.
 *
 * @param term the bounds of what one row adds
 */
public record Total(String field, Interval term, Interval range) {
  /** The width of its shares. It allows for zero, which is what a row with no group reads. */
  public int bits() {
    return range.hull(Interval.ZERO).shareBits();
  }
}
