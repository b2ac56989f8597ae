package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;

/** Local arithmetic modulo 2^width. */
public enum RingOp implements LocalOp {
  SAME,
  /** Party 1 takes the first input and party 2 the second. */
  EITHER,
  ADD,
  SUBTRACT,
  MULTIPLY,
  NEGATE,
  NEGATE_AT_PARTY_TWO;

  @Override
  public Limbs apply(Party party, int rows, int width, Limbs[] in) {
    return switch (this) {
      case SAME -> in[0];
      case EITHER -> in[party.id() - 1];
      case ADD -> Arithmetic.add(in[0], in[1], width);
      case SUBTRACT -> Arithmetic.subtract(in[0], in[1], width);
      case MULTIPLY -> Arithmetic.multiply(in[0], in[1], width);
      case NEGATE -> Arithmetic.negate(in[0], width);
      case NEGATE_AT_PARTY_TWO -> party == Party.TWO ? Arithmetic.negate(in[0], width) : in[0];
    };
  }

  /** The same public number on every row. */
  public record Constant(BigInteger value) implements LocalOp {
    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Limbs.filled(rows, value, width);
    }
  }

  /** A product with a public number. */
  public record Times(BigInteger factor) implements LocalOp {
    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Arithmetic.multiply(in[0], factor, width);
    }
  }
}
