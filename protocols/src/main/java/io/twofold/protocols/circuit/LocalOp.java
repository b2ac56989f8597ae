package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;

/** An operation that each party does alone, on its own values. */
public interface LocalOp extends Op {
  /** Must not write to its inputs. An input of which no bit is needed arrives as zeros. */
  Limbs apply(Party party, int rows, int width, Limbs[] in);
}
