package io.twofold.protocols.circuit;

import java.io.Serializable;

/** A live gate with its width settled. It writes the slot that its place in the program names. */
final class Instruction implements Serializable {
  /** In place of a slot: an input of which no bit is needed. */
  static final int UNUSED = -1;

  private static final long serialVersionUID = 1L;

  final Op op;
  final Holder holder;
  final boolean bitColumn;
  final int width;
  final int[] inputs;

  /** The round whose messages it prepares; the number of rounds if it follows them all. */
  final int round;

  /** The place in the recipe of the mask or correction that it uses, if it uses one. */
  final int material;

  Instruction(Wire.Gate gate, int width, int[] inputs, int round, int material) {
    this.op = gate.op;
    this.holder = gate.holder;
    this.bitColumn = gate.bitColumn;
    this.width = width;
    this.inputs = inputs;
    this.round = round;
    this.material = material;
  }

  /** About how many bits of memory a row of its value takes. */
  int footprint() {
    return bitColumn ? width : (width + 63) / 64 * 64;
  }
}
