package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;
import io.twofold.protocols.ring.RunSums;

/**
 * The last step of a {@link SecMulRes}, which spends one correction. Each product is four inputs:
 * party 1's factor u, party 2's factor v, and the wires on which they were sent. Those hold the
 * mask a and e = v - b at party 1, and d = u - a and the mask b at party 2.
 */
sealed interface ProductOp extends Op {
  int INPUTS = 4;
  int U = 0;
  int V = 1;
  int SENT_U = 2;
  int SENT_V = 3;

  /** Takes this party's share c of the correction, in a column that it may overwrite. */
  Limbs finish(Party party, int rows, int width, Limbs[] in, Limbs c);

  default Ring ring() {
    return Ring.INTEGER;
  }

  default int correctionBits(int width) {
    return width;
  }

  /** How many rows are summed into one value. */
  default int span() {
    return 1;
  }

  /** Algorithm 3, steps 5 and 6, for a sum of products: c + e * a, and c + d * (b + e). */
  record Plain(Ring ring, int size) implements ProductOp {
    @Override
    public int need(int input, int width) {
      return correctionBits(width);
    }

    @Override
    public int correctionBits(int width) {
      return ring == Ring.CYCLIC ? size : width;
    }

    @Override
    public Limbs finish(Party party, int rows, int width, Limbs[] in, Limbs c) {
      int bits = correctionBits(width);
      Limbs sum = c;
      for (int i = 0; i < in.length; i += INPUTS) {
        Limbs other = in[i + (party == Party.ONE ? SENT_V : V)];
        sum = ring.addProduct(sum, in[i + SENT_U], other, bits);
      }
      return sum;
    }
  }

  /** As {@link Plain} in a ring of integers, and summed over runs of rows. */
  record Totals(int span) implements ProductOp {
    @Override
    public Op inRunsOf(int rows) {
      return new Totals(rows);
    }

    @Override
    public Limbs finish(Party party, int rows, int width, Limbs[] in, Limbs c) {
      Limbs sums = c;
      for (int i = 0; i < in.length; i += INPUTS) {
        Limbs other = in[i + (party == Party.ONE ? SENT_V : V)];
        sums =
            Arithmetic.add(
                sums, RunSums.ofProducts(in[i + SENT_U], other, rows, span, width), width);
      }
      return sums;
    }
  }

  /**
   * An XOR of ANDs of shared bits. Each AND is its two mixed products, (a, b) and then (b, a), and
   * the party's own product joins them in the same pass.
   */
  record Ands() implements ProductOp {
    @Override
    public Ring ring() {
      return Ring.BIT;
    }

    @Override
    public Limbs finish(Party party, int rows, int width, Limbs[] in, Limbs c) {
      int other = party == Party.ONE ? SENT_V : V;
      for (int i = 0; i < in.length; i += 2 * INPUTS) {
        int j = i + INPUTS;
        Bitwise.andsInto(
            c, in[i + U], in[i + V], in[i + SENT_U], in[i + other], in[j + SENT_U], in[j + other]);
      }
      return c;
    }
  }

  /**
   * A bit t of {@code owner}, sent as d = t XOR m, times the other party's number x, sent as x - b:
   * t * x = d * x + (1 - 2d) * (m * (x - b) + m * b).
   */
  record BitTimes(Party owner) implements ProductOp {
    @Override
    public int need(int input, int width) {
      return input % 2 == owner.id() - 1 ? 1 : width;
    }

    @Override
    public Limbs finish(Party party, int rows, int width, Limbs[] in, Limbs c) {
      int bit = owner == Party.ONE ? U : V;
      int number = owner == Party.ONE ? V : U;
      Limbs sentBit = in[SENT_U + bit];
      if (party == owner) {
        Limbs masked = Bitwise.keepWhere(sentBit, in[SENT_U + number], width);
        Limbs d = Bitwise.xor(in[bit], sentBit, 1);
        return Bitwise.negateWhere(d, Arithmetic.add(masked, c, width), width);
      }
      return Arithmetic.addOrSubtract(
          Bitwise.keepWhere(sentBit, in[number], width), sentBit, c, width);
    }
  }

  /**
   * Two bits, sent as d = u XOR a and e = v XOR b, multiplied as integers: u * v = u * e + (1 - 2e)
   * * (d * b + (1 - 2d) * a * b).
   */
  record TwoBits() implements ProductOp {
    @Override
    public int need(int input, int width) {
      return 1;
    }

    @Override
    public Limbs finish(Party party, int rows, int width, Limbs[] in, Limbs c) {
      if (party == Party.ONE) {
        Limbs e = in[SENT_V];
        Limbs signs = Bitwise.xor(Bitwise.xor(in[U], in[SENT_U], 1), e, 1);
        Limbs known = Bitwise.lift(Bitwise.and(in[U], e), rows);
        return Arithmetic.addOrSubtract(known, signs, c, width);
      }
      Limbs d = in[SENT_U];
      Limbs known = Bitwise.lift(Bitwise.and(d, in[SENT_V]), rows);
      Limbs inner = Arithmetic.addOrSubtract(known, d, c, width);
      return Bitwise.negateWhere(Bitwise.xor(in[V], in[SENT_V], 1), inner, width);
    }
  }
}
