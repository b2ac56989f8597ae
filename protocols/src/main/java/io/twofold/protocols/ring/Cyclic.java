package io.twofold.protocols.ring;

/**
 * Row-wise arithmetic modulo 2^bits - 1, where bits is a power of two of at least 64. Here 2^bits
 * is 1, so doubling is a rotation and inverting every bit negates.
 */
public final class Cyclic {
  private Cyclic() {}

  public static Limbs add(Limbs a, Limbs b, int bits) {
    return fold(Arithmetic.add(a.resize(bits), b.resize(bits), bits + 1), bits);
  }

  public static Limbs subtract(Limbs a, Limbs b, int bits) {
    return add(a, Bitwise.not(b, bits), bits);
  }

  public static Limbs multiply(Limbs a, Limbs b, int bits) {
    return fold(Arithmetic.multiply(a, b, 2 * bits), bits);
  }

  /** Reduces a column of any number of whole limbs. */
  public static Limbs fold(Limbs wide, int bits) {
    Limbs sum = Bitwise.field(wide, 0, bits);
    for (int from = bits; from < 64 * wide.count(); from += bits) {
      Limbs carried = Arithmetic.add(sum, Bitwise.field(wide, from, bits), bits + 1);
      sum = carried.resize(bits);
      long[] carries = carried.limb(sum.count());
      for (int i = 0; i < sum.count(); i++) {
        Arithmetic.addIntoLimb(sum.limb(i), carries);
      }
    }
    return sum;
  }

  /** Each row times 2 to the power of its own amount. No bit above the row's value may be set. */
  public static Limbs rotate(Limbs a, long[] amounts, int bits) {
    int count = bits >>> 6;
    long[][] out = new long[count][a.rows()];
    for (int i = 0; i < a.count(); i++) {
      long[] x = a.limb(i);
      for (int r = 0; r < x.length; r++) {
        int shift = (int) amounts[r] & 63;
        int limb = (int) (amounts[r] >>> 6) + i;
        out[limb & (count - 1)][r] |= x[r] << shift;
        out[(limb + 1) & (count - 1)][r] |= x[r] >>> 1 >>> (63 - shift);
      }
    }
    return Limbs.of(out);
  }
}
