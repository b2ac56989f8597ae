package io.twofold.protocols.real;

import io.twofold.protocols.Party;
import io.twofold.protocols.circuit.LocalOp;
import io.twofold.protocols.local.Exp2;
import io.twofold.protocols.local.Log2;
import io.twofold.protocols.local.SinCos;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Cyclic;
import io.twofold.protocols.ring.Limbs;

/** The steps at which a party applies an elementary function to its own share. */
sealed interface OwnShare extends LocalOp {
  /** 2^F, where F is the share's fraction. */
  record Mantissa(int bits) implements OwnShare {
    @Override
    public int need(int input, int width) {
      return bits;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Exp2.of(in[0], bits);
    }
  }

  /** 2^(I + F) modulo 2^size - 1, where I is the share's whole part. */
  record Rotated(int bits, int size) implements OwnShare {
    @Override
    public int need(int input, int width) {
      return bits + Integer.numberOfTrailingZeros(size);
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      long[] whole = Bitwise.field(in[0], bits, Integer.numberOfTrailingZeros(size)).limb(0);
      return Cyclic.rotate(Exp2.of(in[0], bits), whole, size);
    }
  }

  /** The logarithm of a mantissa, given by its fraction. */
  record MantissaLog(int bits) implements OwnShare {
    @Override
    public int need(int input, int width) {
      return bits;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Log2.ofMantissa(in[0], bits);
    }
  }

  /** The logarithm of a positive integer of {@code length} bits. */
  record IntegerLog(int length, int bits) implements OwnShare {
    @Override
    public int need(int input, int width) {
      return length;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Log2.ofInteger(Bitwise.field(in[0], 0, length), length, bits);
    }
  }

  /** The sine of a share of an angle in turns. */
  record Sine(int bits) implements OwnShare {
    @Override
    public int need(int input, int width) {
      return bits + 2;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Bitwise.signExtend(SinCos.sine(in[0], bits), bits + 2, width);
    }
  }
}
