package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import java.util.Optional;

/** Which parties have a value on a wire. The other party's is zero, and costs nothing. */
public enum Holder {
  ONE,
  TWO,
  BOTH;

  public static Holder of(Party party) {
    return party == Party.ONE ? ONE : TWO;
  }

  public boolean includes(Party party) {
    return this == BOTH || this == of(party);
  }

  public Holder union(Holder other) {
    return this == other ? this : BOTH;
  }

  public Optional<Holder> intersection(Holder other) {
    if (this == BOTH) {
      return Optional.of(other);
    }
    return other == BOTH || other == this ? Optional.of(this) : Optional.empty();
  }
}
