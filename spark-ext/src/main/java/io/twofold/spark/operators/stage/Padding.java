package io.twofold.spark.operators.stage;

import io.twofold.spark.format.TableManifest;
import io.twofold.spark.ir.Column;
import io.twofold.spark.storage.BlockTable;
import java.util.List;

/**
 * How closely a plan's shape may follow the public data. The analyst sees that shape, in EXPLAIN,
 * the demand and the cost, so under --min-group it shows only coarse sizes.
 *
 * @param least the fewest rows of a padded table, or 0 where sizes are exact
 */
public record Padding(long least) {
  public static final Padding NONE = new Padding(0);

  private static final int LEAST_ROWS = 16;

  /** For a statement that reads these tables. */
  public static Padding under(List<TableManifest> tables) {
    int strictest = tables.stream().mapToInt(TableManifest::minGroup).max().orElse(0);
    return strictest == 0 ? NONE : new Padding(Math.max(LEAST_ROWS, strictest));
  }

  public boolean isOn() {
    return least > 0;
  }

  /** A count of rows as the plan may show it. */
  public long rows(long count) {
    return isOn() ? powerOfTwo(Math.max(count, least)) : count;
  }

  public Numbering number(Column column, long rows) {
    return new Numbering(column, rows, rows(rows), isOn(), BlockTable.BLOCK_ROWS);
  }

  /** The least power of two that is not below a positive number. */
  public static long powerOfTwo(long number) {
    return Long.highestOneBit(2 * number - 1);
  }
}
