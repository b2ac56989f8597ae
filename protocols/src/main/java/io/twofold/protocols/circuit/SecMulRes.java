package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Ring;
import java.util.ArrayList;
import java.util.List;

/**
 * Algorithm 3: party 1's value u and party 2's value v become additive shares of u * v, in one
 * round. Every other protocol communicates through this one.
 *
 * <p>Leaks nothing: each party sends its value under a uniform mask. With shaped material a value
 * is masked and sent once, however many products it is in.
 */
public final class SecMulRes {
  private SecMulRes() {}

  /** Party 1's value on the first wire, times party 2's value on the second. */
  public record Factors(Wire first, Wire second) {}

  /** The terms of (a1 + a2)(b1 + b2) that need both parties, less those known to be zero. */
  public static List<Factors> mixedTerms(Wire a, Wire b) {
    List<Factors> terms = new ArrayList<>(2);
    if (a.holder().includes(Party.ONE) && b.holder().includes(Party.TWO)) {
      terms.add(new Factors(a, b));
    }
    if (b.holder().includes(Party.ONE) && a.holder().includes(Party.TWO)) {
      terms.add(new Factors(b, a));
    }
    return terms;
  }

  /** Shares of a sum of products modulo 2^w, or of an XOR of ANDs. */
  public static Wire sum(Circuit circuit, List<Factors> products) {
    Ring ring = products.get(0).first().gate.bitColumn() ? Ring.BIT : Ring.INTEGER;
    ProductOp.Plain op = new ProductOp.Plain(ring, 0, false);
    if (circuit.supply() == Supply.SHAPED) {
      return multiply(circuit, op, products);
    }
    return products.stream()
        .map(factors -> multiply(circuit, op, List.of(factors)))
        .reduce(circuit::add)
        .orElseThrow();
  }

  /** Shares of an XOR of ANDs, each of two shared bits: the mixed terms and each party's own. */
  public static Wire ands(Circuit circuit, List<Factors> pairs) {
    List<Factors> mixed = new ArrayList<>();
    pairs.forEach(pair -> mixed.addAll(mixedTerms(pair.first, pair.second)));
    if (circuit.supply() == Supply.SHAPED && mixed.size() == 2 * pairs.size()) {
      return multiply(circuit, new ProductOp.Ands(), mixed);
    }
    List<Wire> terms = new ArrayList<>(mixed.isEmpty() ? List.of() : List.of(sum(circuit, mixed)));
    for (Factors pair : pairs) {
      pair.first
          .holder()
          .intersection(pair.second.holder())
          .ifPresent(holder -> terms.add(circuit.bits(BitOp.AND, holder, pair.first, pair.second)));
    }
    return terms.stream().reduce(circuit::add).orElseThrow();
  }

  public static Wire product(Circuit circuit, Wire first, Wire second) {
    return sum(circuit, List.of(new Factors(first, second)));
  }

  /** As {@link #sum}, and summed over the batch, which needs one correction and not one a row. */
  public static Wire total(Circuit circuit, List<Factors> products) {
    return circuit.supply() == Supply.SHAPED
        ? multiply(circuit, new ProductOp.Plain(Ring.INTEGER, 0, true), products)
        : circuit.ring(RingOp.TOTAL, Holder.BOTH, sum(circuit, products));
  }

  /** Shares of a product modulo 2^size - 1. */
  public static Wire cyclic(Circuit circuit, Wire first, Wire second, int size) {
    ProductOp.Plain op = new ProductOp.Plain(Ring.CYCLIC, size, false);
    return multiply(circuit, op, List.of(new Factors(first, second)));
  }

  /** A product with a number that party 2 drew. The dealer knows it, so it is its own mask. */
  public static Wire timesDrawn(Circuit circuit, Wire first, Wire drawn) {
    if (circuit.supply() == Supply.GENERAL) {
      return product(circuit, first, drawn);
    }
    Wire sent = send(circuit, Party.ONE, first, 0);
    return circuit.ring(
        new ProductOp.Plain(Ring.INTEGER, 0, false), Holder.BOTH, first, drawn, sent, drawn);
  }

  /** A bit of {@code owner} times the other party's number; the bit travels as one bit. */
  public static Wire bitTimes(Circuit circuit, Party owner, Wire bit, Wire number) {
    Wire factor = circuit.supply() == Supply.SHAPED ? bit : lift(circuit, owner, bit);
    Factors factors =
        owner == Party.ONE ? new Factors(factor, number) : new Factors(number, factor);
    return circuit.supply() == Supply.SHAPED
        ? multiply(circuit, new ProductOp.BitTimes(owner), List.of(factors))
        : sum(circuit, List.of(factors));
  }

  /** The integer product of the two parties' own bits on one wire; each travels as one bit. */
  public static Wire ownBits(Circuit circuit, Wire bits) {
    return circuit.supply() == Supply.SHAPED
        ? multiply(circuit, new ProductOp.TwoBits(), List.of(new Factors(bits, bits)))
        : product(circuit, lift(circuit, Party.ONE, bits), lift(circuit, Party.TWO, bits));
  }

  private static Wire lift(Circuit circuit, Party owner, Wire bit) {
    return circuit.ring(BitOp.LIFT, Holder.of(owner), bit);
  }

  private static Wire multiply(Circuit circuit, ProductOp op, List<Factors> products) {
    int size = op.correctionBits(0);
    return circuit.once(
        List.of(op, products),
        () -> {
          List<Wire> inputs = new ArrayList<>();
          for (Factors factors : products) {
            inputs.add(factors.first());
            inputs.add(factors.second());
            inputs.add(send(circuit, Party.ONE, factors.first(), size));
            inputs.add(send(circuit, Party.TWO, factors.second(), size));
          }
          Wire[] wires = inputs.toArray(Wire[]::new);
          return op.ring() == Ring.BIT
              ? circuit.bits(op, Holder.BOTH, wires)
              : circuit.ring(op, Holder.BOTH, wires);
        });
  }

  /** Steps 1 to 4. A plain triple's mask serves one product, so there each send is its own. */
  private static Wire send(Circuit circuit, Party owner, Wire value, int size) {
    int unique = circuit.supply() == Supply.GENERAL ? circuit.unique() : 0;
    if (value.gate.bitColumn()) {
      return circuit.bits(new Source.Send(owner, Ring.BIT, 0, true, unique), Holder.BOTH, value);
    }
    Ring ring = size == 0 ? Ring.INTEGER : Ring.CYCLIC;
    return circuit.ring(new Source.Send(owner, ring, size, true, unique), Holder.BOTH, value);
  }
}
