package io.twofold.protocols.material;

import io.twofold.protocols.ring.Ring;
import java.io.Serializable;
import java.util.List;

/**
 * Shares of a sum of products of masks: the c of a triple.
 *
 * @param total whether one value covers all rows of the batch, as the correction of a sum does
 */
public record Correction(Ring ring, int bits, List<Product> products, boolean total)
    implements Serializable {
  /** A mask of party 1 times a mask of party 2, each by its place in the recipe. */
  public record Product(int first, int second) implements Serializable {}

  public Correction {
    products = List.copyOf(products);
  }

  /** How many values a batch has. */
  public int values(int rows) {
    return total ? 1 : rows;
  }
}
