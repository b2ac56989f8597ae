package io.twofold.spark.physical;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.exchange.Blocks;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A column of shares that an earlier step wrote.
 *
 * @param table null for the rows' own numbers, which party 1 holds as its share
 * @param underXor whether the shares are under XOR; else they add up modulo 2^bits
 */
public record SharedField(@Nullable Table table, String name, int bits, boolean underXor)
    implements Serializable {

  /** The numbers of so many rows, from 0. They are shares both under XOR and under addition. */
  public static SharedField rowNumbers(long rows, boolean underXor) {
    return new SharedField(null, "row", bitsFor(rows), underXor);
  }

  /** The width of a number below {@code count}. */
  public static int bitsFor(long count) {
    return Math.max(1, Long.SIZE - Long.numberOfLeadingZeros(Math.max(0, count - 1)));
  }

  public Table requireTable() {
    return requireNonNull(table);
  }

  /** Fields of the same kinds in a table that names them by their places. */
  public static List<SharedField> placedIn(Table table, List<SharedField> fields) {
    return IntStream.range(0, fields.size())
        .mapToObj(
            i ->
                new SharedField(
                    table, Blocks.nameOf(i), fields.get(i).bits, fields.get(i).underXor))
        .toList();
  }

  public static List<Integer> widths(List<SharedField> fields) {
    return fields.stream().map(SharedField::bits).toList();
  }

  static List<Table> tables(List<SharedField> fields) {
    return fields.stream().map(SharedField::table).filter(Objects::nonNull).distinct().toList();
  }
}
