package io.twofold.protocols.circuit;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A gate's output: at each party, a column of ring elements or of bits. A wire of ring elements has
 * no width of its own; it is computed as wide as its readers need.
 */
public final class Wire {
  /** 2^32 over the golden ratio, which spreads neighbouring ids. */
  private static final int MIXER = 0x9E3779B9;

  final int id;
  final Gate gate;

  /** The gates that send this wire under shaped material, by party: each is asked for often. */
  final @Nullable Wire[] sends = new Wire[2];

  /** What makes two gates the same. */
  static final class Gate {
    final Op op;
    final Holder holder;
    final boolean bitColumn;

    /** The ids of the input wires. */
    final int[] inputs;

    private final int hash;

    Gate(Op op, Holder holder, boolean bitColumn, Wire... inputs) {
      this(op, holder, bitColumn, idsOf(inputs));
    }

    private Gate(Op op, Holder holder, boolean bitColumn, int[] inputs) {
      this.op = op;
      this.holder = holder;
      this.bitColumn = bitColumn;
      this.inputs = inputs;
      int mixed = 31 * op.hashCode() + holder.hashCode();
      for (int input : inputs) {
        mixed = mixed * MIXER + input;
      }
      hash = mixed;
    }

    private static int[] idsOf(Wire[] wires) {
      int[] ids = new int[wires.length];
      for (int i = 0; i < ids.length; i++) {
        ids[i] = wires[i].id;
      }
      return ids;
    }

    Gate with(Op other) {
      return new Gate(other, holder, bitColumn, inputs);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Gate gate
          && hash == gate.hash
          && Arrays.equals(inputs, gate.inputs)
          && holder == gate.holder
          && bitColumn == gate.bitColumn
          && op.equals(gate.op);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  Wire(int id, Gate gate) {
    this.id = id;
    this.gate = gate;
  }

  public Holder holder() {
    return gate.holder;
  }

  /** Orders the operands of a commutative operation, so that a + b and b + a are one gate. */
  public boolean isBefore(Wire other) {
    return id < other.id;
  }
}
