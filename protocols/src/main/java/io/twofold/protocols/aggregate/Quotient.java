package io.twofold.protocols.aggregate;

import io.twofold.protocols.bits.Prefix;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.SecMul;
import io.twofold.protocols.integer.Selection;
import java.math.BigInteger;
import java.util.List;

/** A fraction of secret integers, neither of them negative. */
record Quotient(Int above, Int below) {

  /** Over the size of a group. An empty group must have nothing above, and then adds nothing. */
  static Quotient perMember(Int above, Int size) {
    Int atLeastOne = size.plus(Selection.toInt(size.circuit(), size.isZero()));
    return new Quotient(
        above, atLeastOne.within(BigInteger.ONE, size.range().high().max(BigInteger.ONE)));
  }

  /** Exact, as a balanced tree, so that only the last few products are long. */
  static Quotient sum(List<Quotient> terms) {
    return Prefix.reduce(
        terms,
        (a, b) ->
            new Quotient(
                SecMul.dot(List.of(a.above, b.above), List.of(b.below, a.below)),
                a.below.times(b.below)));
  }
}
