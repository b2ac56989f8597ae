package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;

/** Local operations that move the bits of a party's own value. */
public sealed interface Shift extends LocalOp {
  /** To the right; a negative amount shifts left. */
  record Right(int amount) implements Shift {
    @Override
    public int need(int input, int width) {
      return width + amount;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Bitwise.field(in[0], amount, width);
    }
  }

  /** The low bits, read as two's complement. */
  record SignExtend(int bits) implements Shift {
    @Override
    public int need(int input, int width) {
      return Math.min(width, bits);
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return width <= bits ? in[0] : Bitwise.signExtend(in[0], bits, width);
    }
  }

  /** One bit, as a column of bits. */
  record BitAt(int index) implements Shift {
    @Override
    public int need(int input, int width) {
      return index + 1;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Bitwise.bit(in[0], index);
    }
  }

  /** All bit slices of one limb; its width counts the slices that are read. */
  record Slices(int limb) implements Shift {
    @Override
    public int need(int input, int width) {
      return 64 * limb + width;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Bitwise.slices(in[0].limb(limb), width);
    }
  }

  /** One of {@link Slices}. */
  record Slice(int index) implements Shift {
    @Override
    public int need(int input, int width) {
      return index + 1;
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return Limbs.of(in[0].limb(index));
    }
  }
}
