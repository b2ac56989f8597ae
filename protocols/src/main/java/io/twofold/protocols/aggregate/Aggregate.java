package io.twofold.protocols.aggregate;

import io.twofold.protocols.sql.Value;

/** The second step of an aggregate: its value from the sums that the first step asked for. */
@FunctionalInterface
public interface Aggregate {
  Value finish(Totals totals);
}
