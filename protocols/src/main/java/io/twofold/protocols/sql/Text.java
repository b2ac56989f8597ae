package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.OneHot;
import io.twofold.protocols.integer.Selection;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A text, as an integer that stands for it alone, or as its place in a public list of those.
 *
 * @param list the public list, without repeats, or none
 */
public record Text(Int held, Bit isNull, List<BigInteger> list) implements Value {
  public static Text constant(Int any, BigInteger text) {
    return new Text(any.constant(0), Bit.FALSE, List.of(text));
  }

  @Override
  public Text nullWhere(Bit condition) {
    return new Text(held, isNull.or(condition), list);
  }

  /** The text's own integer, with no list. */
  public Int spelledOut() {
    return list.isEmpty() ? held : OneHot.lookUp(held, list);
  }

  Bit sameAs(Text other) {
    if (list.isEmpty() || other.list.isEmpty()) {
      return spelledOut().minus(other.spelledOut()).isZero();
    }
    if (list.size() < other.list.size()) {
      return other.sameAs(this);
    }
    return held.minus(other.placeIn(list)).isZero();
  }

  /** Its place in another list, or -1. */
  public Int placeIn(List<BigInteger> other) {
    if (other.size() >= list.size() && other.subList(0, list.size()).equals(list)) {
      return held;
    }
    return OneHot.lookUp(
        held, list.stream().map(text -> BigInteger.valueOf(other.indexOf(text))).toList());
  }

  static Text choose(Bit bit, Text ifSet, Text ifClear) {
    Bit isNull = bit.choose(ifSet.isNull, ifClear.isNull);
    if (ifSet.list.isEmpty() || ifClear.list.isEmpty()) {
      Int chosen = Selection.choose(bit, ifSet.spelledOut(), ifClear.spelledOut());
      return new Text(chosen, isNull, List.of());
    }
    List<BigInteger> both =
        Stream.concat(ifClear.list.stream(), ifSet.list.stream()).distinct().toList();
    Int place = Selection.choose(bit, ifSet.placeIn(both), ifClear.held);
    return new Text(place.within(Interval.of(0, both.size() - 1L)), isNull, both);
  }

  /** For each text of the list, whether this is it; under a NULL, one of them is. */
  public List<Bit> oneHot() {
    OneHot places = OneHot.of(held);
    return IntStream.range(0, list.size()).mapToObj(i -> places.at(BigInteger.valueOf(i))).toList();
  }
}
