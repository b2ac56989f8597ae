package io.twofold.protocols.aggregate;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.SecMul;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Context;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The terms that the aggregates of one query want summed; each is summed once.
 *
 * <p>Rows fall into public groups, and within those into secret cells, by a bit for each cell. The
 * circuit gives a field for each total and cell. With one public group it sums over the batch
 * itself; else it gives each row's term, and the caller adds up the rows of a group.
 */
public final class Summation {
  private final Context context;
  private final Interval groupSize;
  private final boolean oneGroup;
  private final Bit live;
  private final List<Int> cells = new ArrayList<>();
  private final Map<List<Wire>, Total> totals = new LinkedHashMap<>();

  /**
   * @param groupSize bounds on the number of rows in a public group
   * @param cells for each secret cell, whether the row is in it; none if there are no secret keys
   */
  public Summation(
      Context context, Interval groupSize, boolean oneGroup, Bit live, List<Bit> cells) {
    this.context = context;
    this.groupSize = cells.isEmpty() ? groupSize : groupSize.hull(Interval.ZERO);
    this.oneGroup = oneGroup;
    this.live = cells.isEmpty() ? live : Bit.TRUE;
    cells.forEach(cell -> this.cells.add(Selection.toInt(context.circuit(), cell.and(live))));
  }

  /** The field in which the circuit gives one cell of a total. */
  public static String field(Total total, int cell) {
    return total.field() + "c" + cell;
  }

  public Context context() {
    return context;
  }

  /** The totals that need a field. */
  public List<Total> totals() {
    return totals.values().stream().filter(total -> !total.range().isPoint()).toList();
  }

  /** The binary logarithm of the most rows in a group, rounded up. */
  int log2Rows() {
    return groupSize.high().bitLength();
  }

  /** Where a term must be zero: on the rows that an aggregate skips, and those filtered out. */
  public Bit keep(Bit wanted) {
    return wanted.and(live);
  }

  /** How many rows have a bit set that came from {@link #keep}. */
  public Total count(Bit kept) {
    return sum(Selection.toInt(context.circuit(), kept));
  }

  public Total sum(Int term) {
    if (cells.isEmpty()) {
      return total(
          List.of(term.shares()), term.range(), cell -> oneGroup ? term.total() : term.shares());
    }
    return total(List.of(term.shares()), term.range(), cell -> product(cells.get(cell), term));
  }

  public Total sumOfProducts(Int a, Int b) {
    if (!cells.isEmpty() || !oneGroup) {
      return sum(a.times(b));
    }
    List<Wire> key =
        a.shares().isBefore(b.shares())
            ? List.of(a.shares(), b.shares())
            : List.of(b.shares(), a.shares());
    return total(key, SecMul.range(a, b), cell -> product(a, b));
  }

  private Wire product(Int a, Int b) {
    return oneGroup ? SecMul.total(a, b) : a.times(b).shares();
  }

  private Total total(List<Wire> key, Interval term, Function<Integer, Wire> ofCell) {
    Total total = totals.get(key);
    if (total == null) {
      total = new Total("t" + totals.size(), term, term.times(groupSize));
      totals.put(key, total);
      for (int cell = 0; cell < Math.max(1, cells.size()) && !total.range().isPoint(); cell++) {
        context.circuit().output(field(total, cell), ofCell.apply(cell), total.bits());
      }
    }
    return total;
  }
}
