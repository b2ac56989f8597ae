package io.twofold.protocols.aggregate;

import io.twofold.protocols.integer.Int;
import io.twofold.protocols.real.Context;

/** The sums of a group, in the circuit that finishes its aggregates. */
public interface Totals {
  Context context();

  Int read(Total total);
}
