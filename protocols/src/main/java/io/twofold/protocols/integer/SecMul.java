package io.twofold.protocols.integer;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.RingOp;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.TotalOp;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.material.Supply;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Algorithm 2, in one round and four elements. In (x1 + x2)(y1 + y2) each party multiplies its own
 * shares, and the two mixed terms are a {@link SecMulRes} each, under one correction.
 *
 * <p>Leaks nothing.
 */
public final class SecMul {
  private SecMul() {}

  public static Int product(Int x, Int y) {
    if (x.isConstant() || y.isConstant()) {
      return x.isConstant() ? y.times(x.range().low()) : x.times(y.range().low());
    }
    Circuit circuit = x.circuit();
    Interval range = range(x, y);
    Wire clear = x.clear() != null ? x.clear() : y.clear();
    if (clear != null) {
      Wire other = x.clear() != null ? y.shares() : x.shares();
      return Int.of(circuit, circuit.ring(RingOp.MULTIPLY, other.holder(), clear, other), range);
    }
    List<SecMulRes.Factors> mixed = mixedTerms(x, y);
    if (mixed.isEmpty()) {
      return Int.of(circuit, ownTerm(x, y).orElseThrow(), range);
    }
    Wire crossed = SecMulRes.sum(circuit, mixed);
    Wire shares = ownTerm(x, y).map(own -> circuit.add(own, crossed)).orElse(crossed);
    Int product = Widening.of(circuit, shares, range, range.shareBits() + circuit.slackBits());
    if (circuit.supply() == Supply.SHAPED) {
      circuit.noteTotal(product.shares(), () -> total(x, y));
      noteFilteredTotal(product, x, y);
      noteFilteredTotal(product, y, x);
    }
    return product;
  }

  /** A filter on a much narrower factor sends fewer bits than one on the product. */
  private static void noteFilteredTotal(Int product, Int narrow, Int wide) {
    if (2 * narrow.range().shareBits() <= wide.range().shareBits()) {
      Circuit circuit = product.circuit();
      circuit.noteTotalWhere(
          product.shares(),
          bit -> {
            Int kept = Selection.zeroUnless(Bit.of(circuit, bit), narrow);
            return total(
                Widening.of(circuit, kept.shares(), kept.range(), kept.range().shareBits()), wide);
          });
    }
  }

  /** The sum of the products of two lists, under one correction. */
  public static Int dot(List<Int> xs, List<Int> ys) {
    Circuit circuit = xs.get(0).circuit();
    Int local = xs.get(0).constant(0);
    Interval range = Interval.ZERO;
    List<SecMulRes.Factors> mixed = new ArrayList<>();
    List<Wire> parts = new ArrayList<>();
    for (int i = 0; i < xs.size(); i++) {
      Int x = xs.get(i);
      Int y = ys.get(i);
      if (hasPublicFactor(x, y)) {
        local = local.plus(product(x, y));
      } else {
        range = range.plus(range(x, y));
        mixed.addAll(mixedTerms(x, y));
        ownTerm(x, y).ifPresent(parts::add);
      }
    }
    if (!mixed.isEmpty()) {
      parts.add(SecMulRes.sum(circuit, mixed));
    }
    if (parts.isEmpty()) {
      return local;
    }
    Wire shares = parts.stream().reduce(circuit::add).orElseThrow();
    return local.plus(Widening.of(circuit, shares, range, range.shareBits() + circuit.slackBits()));
  }

  private static boolean hasPublicFactor(Int x, Int y) {
    return x.isConstant() || y.isConstant() || x.clear() != null || y.clear() != null;
  }

  /** Shares of the sum of x * y over the batch, as one row. */
  public static Wire total(Int x, Int y) {
    List<SecMulRes.Factors> mixed = mixedTerms(x, y);
    if (hasPublicFactor(x, y)) {
      return product(x, y).total();
    }
    Circuit circuit = x.circuit();
    // Where a party holds no share, it reads zeros.
    Wire own = circuit.ring(TotalOp.OF_PRODUCTS, Holder.BOTH, x.shares(), y.shares());
    if (mixed.isEmpty()) {
      return own;
    }
    if (x.shares().equals(y.shares())) {
      Wire once = SecMulRes.total(circuit, mixed.subList(0, 1));
      return circuit.add(own, circuit.add(once, once));
    }
    return circuit.add(own, SecMulRes.total(circuit, mixed));
  }

  /** The bounds of x * y; a square is not negative. */
  public static Interval range(Int x, Int y) {
    Interval range = x.range().times(y.range());
    return x.shares().equals(y.shares())
        ? new Interval(range.low().max(BigInteger.ZERO), range.high())
        : range;
  }

  private static List<SecMulRes.Factors> mixedTerms(Int x, Int y) {
    Wire a = x.shares();
    Wire b = y.shares();
    return a.isBefore(b) ? SecMulRes.mixedTerms(a, b) : SecMulRes.mixedTerms(b, a);
  }

  private static Optional<Wire> ownTerm(Int x, Int y) {
    Wire a = x.shares().isBefore(y.shares()) ? x.shares() : y.shares();
    Wire b = x.shares().isBefore(y.shares()) ? y.shares() : x.shares();
    return a.holder()
        .intersection(b.holder())
        .map(holder -> x.circuit().ring(RingOp.MULTIPLY, holder, a, b));
  }
}
