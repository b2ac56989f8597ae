package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Prefix;
import io.twofold.protocols.bits.Unsigned;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;

/**
 * The greatest of keys under XOR, by a tree of comparisons. That sends a tenth of what a sort does,
 * in more rounds, so it is for long tables. Nothing is opened.
 */
public record Maxima(FieldSteps steps) {
  /** How many rows one stage combines. */
  private static final int FAN_IN = 8;

  /** A table of one row. */
  public SharedField ofAll(SharedField keys) {
    SharedField best = keys;
    while (best.requireTable().rows() > 1) {
      best = reduce(RowGroups.of(steps, best, FAN_IN), Maxima::greater);
    }
    return best;
  }

  /** The greatest of each run. */
  SharedField of(RowGroups runs) {
    return reduce(runs, Maxima::greater);
  }

  /**
   * For each row, the greatest key from the start of its segment up to it.
   *
   * @param marked the keys and, above them, a bit that is set on each segment's first row
   */
  public SharedField running(SharedField marked) {
    Table table = marked.requireTable();
    if (table.rows() <= 1) {
      return marked;
    }
    RowGroups runs = RowGroups.of(steps, marked, FAN_IN);
    SharedField upToEnds = running(reduce(runs, Maxima::continued));
    List<SharedField> scanned =
        steps.stage(
            runs.wide(),
            "SecureExtreme",
            circuit -> {
              List<List<Bit>> items = new ArrayList<>(List.of(circuit.bits(upToEnds, -1)));
              items.addAll(runs.read(circuit).subList(0, FAN_IN - 1));
              List<List<Bit>> upTo =
                  new ArrayList<>(Prefix.FEW_GATES.scan(items, Maxima::continued));
              upTo.add(circuit.bits(upToEnds));
              runs.write(circuit, upTo.subList(1, upTo.size()));
            });
    return runs.with(scanned.get(0)).toRows(table.rows(), table.blockRows());
  }

  private SharedField reduce(RowGroups runs, BinaryOperator<List<Bit>> combine) {
    return steps
        .stage(
            runs.wide(),
            "SecureExtreme",
            circuit -> circuit.write(Prefix.reduce(runs.read(circuit), combine)))
        .get(0);
  }

  private static List<Bit> greater(List<Bit> a, List<Bit> b) {
    return Unsigned.choose(Unsigned.isLess(a, b), b, a);
  }

  /**
   * Joins two adjacent stretches. The earlier's key counts only if no segment starts in the later.
   */
  private static List<Bit> continued(List<Bit> earlier, List<Bit> later) {
    int top = later.size() - 1;
    List<Bit> before = earlier.subList(0, top);
    List<Bit> own = later.subList(0, top);
    Bit carriesOn = Unsigned.isLess(own, before).andNot(later.get(top));
    List<Bit> joined = new ArrayList<>(Unsigned.choose(carriesOn, before, own));
    joined.add(earlier.get(top).or(later.get(top)));
    return joined;
  }
}
