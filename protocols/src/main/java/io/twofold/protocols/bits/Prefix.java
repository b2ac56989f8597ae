package io.twofold.protocols.bits;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;

/** Networks that combine every prefix of a list. Gates behind unused prefixes are dropped. */
public enum Prefix {
  /** Sklansky's: log n rounds and n/2 log n gates. For few rows, and for a single prefix. */
  FEW_ROUNDS,
  /** Brent and Kung's: 2 log n rounds and 2n gates. For many rows. */
  FEW_GATES;

  /** Past this many items, Sklansky's gates take longer than the rounds that they save. */
  private static final int LONG_LIST = 256;

  /** Item i of the result combines items 0 to i; {@code combine} takes the earlier part first. */
  public <T> List<T> scan(List<T> items, BinaryOperator<T> combine) {
    if (this == FEW_ROUNDS && items.size() > LONG_LIST) {
      return FEW_GATES.scan(items, combine);
    }
    List<T> out = new ArrayList<>(items);
    int size = out.size();
    for (int step = 1; step < size; step *= 2) {
      for (int i = 0; i < size; i++) {
        if (this == FEW_ROUNDS ? (i & step) != 0 : (i + 1) % (2 * step) == 0) {
          out.set(i, combine.apply(out.get((i & -step) - 1), out.get(i)));
        }
      }
    }
    for (int step = Integer.highestOneBit(size); this == FEW_GATES && step > 0; step /= 2) {
      for (int i = 3 * step - 1; i < size; i += 2 * step) {
        out.set(i, combine.apply(out.get(i - step), out.get(i)));
      }
    }
    return out;
  }

  /** The last prefix alone, as a balanced tree. */
  public static <T> T reduce(List<T> items, BinaryOperator<T> combine) {
    if (items.size() == 1) {
      return items.get(0);
    }
    int half = Integer.highestOneBit(items.size() - 1);
    return combine.apply(
        reduce(items.subList(0, half), combine),
        reduce(items.subList(half, items.size()), combine));
  }
}
