package io.twofold.spark.plan;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * How a stage's outputs are summed into the rows of its totals: group g's cell c is row g * cells +
 * c there.
 *
 * @param grouped whether the input {@link #GROUP} has each row's public group; if not, the program
 *     sums over its batch itself
 * @param outputs for each total, the program's output for each cell
 */
public record Reduction(boolean grouped, int cells, Map<String, List<String>> outputs)
    implements Serializable {

  public static final String GROUP = "group";

  /** In a block of partial sums, the row of the totals that each belongs to. */
  static final String TARGET = "target";
}
