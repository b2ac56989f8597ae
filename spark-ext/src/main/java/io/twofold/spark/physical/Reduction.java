package io.twofold.spark.physical;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * How a stage's outputs are summed into the rows of its totals: group g's cell c is row g * cells +
 * c there.
 *
 * @param span the rows of a group, which are consecutive, and which the program sums itself; or
 *     {@link #BY_INPUT}, or {@link #ALL}
 * @param outputs for each total, the program's output for each cell
 */
public record Reduction(long span, int cells, Map<String, List<String>> outputs)
    implements Serializable {

  public static final String GROUP = "group";

  /** The program gives each row's terms, and the input {@link #GROUP} has its public group. */
  public static final long BY_INPUT = 0;

  /** There is one group. */
  public static final long ALL = Long.MAX_VALUE;

  /** In a block of partial sums, the row of the totals that each belongs to. */
  public static final String TARGET = "target";
}
