package io.twofold.protocols.circuit;

import java.util.List;

/**
 * A gate's output: at each party, a column of ring elements or of bits. A wire of ring elements has
 * no width of its own; it is computed as wide as its readers need.
 */
public final class Wire {
  final int id;
  final Gate gate;

  /** What makes two gates the same. */
  record Gate(Op op, Holder holder, boolean bitColumn, List<Wire> inputs) {}

  Wire(int id, Gate gate) {
    this.id = id;
    this.gate = gate;
  }

  public Holder holder() {
    return gate.holder();
  }

  /** Orders the operands of a commutative operation, so that a + b and b + a are one gate. */
  public boolean isBefore(Wire other) {
    return id < other.id;
  }
}
