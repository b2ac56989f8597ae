package io.twofold.protocols.ring;

/** The three structures in which values are masked, shared and multiplied. */
public enum Ring {
  /** Bits under XOR and AND, 64 rows to a word. */
  BIT,
  /** Integers modulo 2^bits. */
  INTEGER,
  /** Integers modulo 2^bits - 1. */
  CYCLIC;

  /** How long each array of a column of this many rows is. */
  public int length(int rows) {
    return this == BIT ? Limbs.countFor(rows) : rows;
  }

  public Limbs add(Limbs a, Limbs b, int bits) {
    return switch (this) {
      case BIT -> Bitwise.xor(a, b, 1);
      case INTEGER -> Arithmetic.add(a, b, bits);
      case CYCLIC -> Cyclic.add(a, b, bits);
    };
  }

  public Limbs subtract(Limbs a, Limbs b, int bits) {
    return switch (this) {
      case BIT -> Bitwise.xor(a, b, 1);
      case INTEGER -> Arithmetic.subtract(a, b, bits);
      case CYCLIC -> Cyclic.subtract(a, b, bits);
    };
  }

  /** Returns -a, and may write it over {@code a}, which must be fresh. */
  public Limbs negate(Limbs a, int bits) {
    return switch (this) {
      case BIT -> a;
      case INTEGER -> Arithmetic.negate(a, bits);
      case CYCLIC -> Bitwise.not(a, bits);
    };
  }

  /** Returns sum + a * b, and may write it over {@code sum}, which must be fresh. */
  public Limbs addProduct(Limbs sum, Limbs a, Limbs b, int bits) {
    switch (this) {
      case BIT -> Bitwise.andInto(sum, a, b);
      case INTEGER -> Arithmetic.multiplyInto(sum, a, b);
      case CYCLIC -> {
        return Cyclic.addProduct(sum, a, b, bits);
      }
    }
    return sum;
  }
}
