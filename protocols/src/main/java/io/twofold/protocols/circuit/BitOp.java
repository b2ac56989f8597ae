package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;

/** Local operations whose first input, if they have one, is a column of bits. */
public enum BitOp implements LocalOp {
  ZEROS,
  XOR,
  AND,
  NOT_AT_PARTY_ONE,
  /** The bits as the numbers 0 and 1. */
  LIFT,
  /** The second input where the bit is set, else zero. */
  KEEP_WHERE,
  NEGATE_WHERE,
  FLIP_WHERE,
  /** The number whose bits are the inputs, lowest first. */
  JOIN;

  @Override
  public int need(int input, int width) {
    return input == 0 || this == JOIN ? 1 : width;
  }

  @Override
  public Limbs apply(Party party, int rows, int width, Limbs[] in) {
    return switch (this) {
      case ZEROS -> Limbs.zeros(Limbs.countFor(rows), 1);
      case XOR -> Bitwise.xor(in[0], in[1], 1);
      case AND -> Bitwise.and(in[0], in[1]);
      case NOT_AT_PARTY_ONE -> party == Party.ONE ? Bitwise.not(in[0], 1) : in[0];
      case LIFT -> Bitwise.lift(in[0], rows);
      case KEEP_WHERE -> Bitwise.keepWhere(in[0], in[1], width);
      case NEGATE_WHERE -> Bitwise.negateWhere(in[0], in[1], width);
      case FLIP_WHERE -> Bitwise.flipWhere(in[0], in[1], width);
      case JOIN -> Bitwise.fromSlices(in, rows);
    };
  }
}
