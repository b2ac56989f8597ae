package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Ring;

/** The only way in which a shared value is opened. Each caller must show that it tells nothing. */
public final class Disclosure {
  private Disclosure() {}

  /** Party 2 sends its share unmasked, so that party 1 alone holds the value. */
  public static Wire openToPartyOne(Circuit circuit, Wire shared) {
    if (shared.holder() == Holder.ONE) {
      return shared;
    }
    Wire theirs =
        shared.gate.bitColumn
            ? circuit.bits(new SourceOp.Send(Party.TWO, Ring.BIT, 0, false), Holder.ONE, shared)
            : circuit.ring(
                new SourceOp.Send(Party.TWO, Ring.INTEGER, 0, false), Holder.ONE, shared);
    return circuit.add(circuit.own(Party.ONE, shared), theirs);
  }
}
