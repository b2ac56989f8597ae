package io.twofold.protocols.material;

import io.twofold.protocols.ring.Ring;
import io.twofold.protocols.ring.RunSums;
import java.io.Serializable;
import java.util.List;

/**
 * Shares of a sum of products of masks: the c of a triple.
 *
 * @param span how many consecutive rows one value sums; more than 1 only in a ring of integers
 */
public record Correction(Ring ring, int bits, List<Product> products, int span)
    implements Serializable {
  /** A mask of party 1 times a mask of party 2, each by its place in the recipe. */
  public record Product(int first, int second) implements Serializable {}

  public Correction {
    if (span < 1 || (span > 1 && ring != Ring.INTEGER)) {
      throw new IllegalArgumentException("No correction in " + ring + " sums " + span + " rows");
    }
    products = List.copyOf(products);
  }

  /** How many values a batch has. */
  public int values(int rows) {
    return RunSums.count(rows, span);
  }
}
