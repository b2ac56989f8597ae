package io.twofold.protocols.ring;

/**
 * Row-wise arithmetic modulo 2^bits - 1, where bits is a power of two of at least 64. Here 2^bits
 * is 1, so doubling is a rotation and inverting every bit negates.
 */
public final class Cyclic {
  private Cyclic() {}

  public static Limbs add(Limbs a, Limbs b, int bits) {
    return addFlipped(a, b, 0, bits);
  }

  public static Limbs subtract(Limbs a, Limbs b, int bits) {
    return addFlipped(a, b, -1, bits);
  }

  private static Limbs addFlipped(Limbs a, Limbs b, long flip, int bits) {
    Limbs sum = Arithmetic.addFlipped(a, b, flip, 0, bits);
    long[] x = a.read(sum.count() - 1);
    long[] y = b.read(sum.count() - 1);
    long[] z = sum.limb(sum.count() - 1);
    long[] carries = new long[z.length];
    for (int r = 0; r < z.length; r++) {
      carries[r] = Arithmetic.carry(x[r], y[r] ^ flip, z[r]);
    }
    carryFrom(0, sum, carries);
    return sum;
  }

  private static void carryFrom(int limb, Limbs sum, long[] carries) {
    for (int i = limb; i < sum.count(); i++) {
      Arithmetic.addIntoLimb(sum.limb(i), carries);
    }
  }

  /** Returns sum + a * b, and may write it over {@code sum}, which must be fresh. */
  static Limbs addProduct(Limbs sum, Limbs a, Limbs b, int bits) {
    int count = bits >>> 6;
    if (count < 4) {
      return add(
          sum, fold(Arithmetic.multiply(a.resize(bits), b.resize(bits), 2 * bits), bits), bits);
    }
    // Limb k gathers the products of limbs i and k - i, and passes two more words on.
    long[] next = new long[sum.rows()];
    long[] beyond = new long[sum.rows()];
    for (int k = 0; k < count; k++) {
      for (int i = 0; i < count; i += 2) {
        long[] y0 = b.read((k - i) & (count - 1));
        long[] y1 = b.read((k - i - 1) & (count - 1));
        addTwoProducts(sum.limb(k), next, beyond, a.read(i), y0, a.read(i + 1), y1);
      }
      passOn(sum.limb((k + 1) & (count - 1)), next, beyond);
    }
    carryFrom(1, sum, next);
    carryFrom(0, sum, next);
    return sum;
  }

  private static void addTwoProducts(
      long[] z, long[] next, long[] beyond, long[] x0, long[] y0, long[] x1, long[] y1) {
    for (int r = 0; r < z.length; r++) {
      long low = x0[r] * y0[r];
      long first = z[r] + low;
      long high0 = Arithmetic.high(x0[r], y0[r]) + Arithmetic.carry(z[r], low, first);
      low = x1[r] * y1[r];
      z[r] = first + low;
      long high1 = Arithmetic.high(x1[r], y1[r]) + Arithmetic.carry(first, low, first + low);
      long highs = high0 + high1;
      long risen = next[r] + highs;
      beyond[r] += Arithmetic.carry(high0, high1, highs) + Arithmetic.carry(next[r], highs, risen);
      next[r] = risen;
    }
  }

  private static void passOn(long[] z, long[] next, long[] beyond) {
    for (int r = 0; r < z.length; r++) {
      long sum = z[r] + next[r];
      next[r] = beyond[r] + Arithmetic.carry(z[r], next[r], sum);
      beyond[r] = 0;
      z[r] = sum;
    }
  }

  /** Reduces a column of any number of whole limbs. */
  public static Limbs fold(Limbs wide, int bits) {
    Limbs sum = Bitwise.field(wide, 0, bits);
    for (int from = bits; from < 64 * wide.count(); from += bits) {
      sum = add(sum, Bitwise.field(wide, from, bits), bits);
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
