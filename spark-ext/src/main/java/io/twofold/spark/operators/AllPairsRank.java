package io.twofold.spark.operators;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.sql.Text;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.SortKey;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.expression.OrderKey;
import io.twofold.spark.operators.oblivious.AllPairs;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.PublicRows;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.Table;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Ranks a few groups under a secret order, by comparing every one with every other. */
record AllPairsRank(StageBuilder stages) {
  static final int MOST_SORTED = 4096;

  private static final String KEY = "key";

  /** A text that has no list of values is ordered only by a sort. */
  static boolean canOrder(StageBuilder stages, Relation numbered) {
    List<Expr> texts =
        numbered.order().stream()
            .map(SortKey::value)
            .filter(key -> key.type().is(SqlType.Kind.STRING) && stages.isSecret(key))
            .toList();
    return texts.isEmpty()
        || stages.inspect(
            numbered.rows(),
            circuit ->
                texts.stream()
                    .allMatch(
                        key ->
                            circuit.expressions().value(key) instanceof Text text
                                && !text.list().isEmpty()));
  }

  Ranking.Ranked rank(Relation relation) {
    String details = Ranking.describe(relation.order());
    PublicRows publicRows = stages.publicRows();
    PublicRowPlan rows = relation.summary() ? publicRows.numbered(relation.rows()) : null;
    if (rows == null || rows.numbering().rows() > MOST_SORTED) {
      throw new Refusal(
          "ORDER BY %s would sort %s by a secret, and only up to %d groups can be."
              .formatted(
                  details,
                  rows == null ? "a whole table" : rows.numbering().slots() + " groups",
                  MOST_SORTED),
          "Order by public columns, or sort the result after reveal.");
    }
    if (rows.numbering().slots() > MOST_SORTED) {
      // Each padded public group has had all its cells; one padding of the whole is less.
      rows = publicRows.sorted(rows, List.of());
    }
    List<SortKey> order = new ArrayList<>();
    for (SortKey key : relation.order()) {
      if (stages.isSecret(key.value())) {
        order.add(key);
      } else {
        Column place = Column.create("place", SqlType.BIGINT);
        rows = publicRows.withPlaces(rows, List.of(key), place);
        order.add(SortKey.ascending(place));
      }
    }
    Column row = rows.numbering().column();
    order.add(SortKey.ascending(row));
    StageBuilder.Staged<Interval> keys =
        stages.perRow(
            rows, "SecureSortKey", details, circuit -> sortKey(circuit, relation.live(), order));
    return new Ranking.Ranked(
        relation.on(rows),
        Ranking.rankColumn(stages, countBefore(keys.table(), keys.built(), row, details)));
  }

  /** All keys as the digits of one integer, below a digit that puts the rows that are out last. */
  private static Interval sortKey(CircuitBuilder builder, Expr live, List<SortKey> order) {
    Circuit circuit = builder.context().circuit();
    Int joined = Selection.toInt(circuit, builder.expressions().holds(live).not());
    for (SortKey by : order) {
      Value value = builder.expressions().value(by.value());
      OrderKey key = OrderKey.toSort(builder.context(), by.value(), value);
      Int directed = by.ascending() ? key.key() : key.key().negate().plus(key.greatest());
      BigInteger top = key.greatest().add(BigInteger.TWO);
      Int atNull = Int.constant(circuit, by.nullsFirst() ? BigInteger.ZERO : top);
      joined =
          joined
              .times(top.add(BigInteger.ONE))
              .plus(Selection.choose(value.isNull(), atNull, directed.plus(1)));
    }
    Bit noFiller = builder.isNoFiller();
    if (!noFiller.isTrue()) {
      joined =
          Selection.choose(
              noFiller, joined, Int.constant(circuit, joined.range().high().add(BigInteger.ONE)));
    }
    // One bit more than a key needs, so that the difference of two needs no widening.
    builder.output(KEY, joined.shares(), joined.range().shareBits() + 1);
    return joined.range();
  }

  private Function<CircuitBuilder, Int> countBefore(
      Table keys, Interval range, Column row, String details) {
    long rows = keys.rows();
    AllPairs pairs = AllPairs.of(keys);
    StageBuilder.Staged<StageBuilder.Summed<Total>> counted =
        pairs.count(
            stages,
            details,
            Interval.of(rows, rows),
            circuit -> {
              Int own = circuit.integer(pairs.own(), KEY, range, range.shareBits() + 1);
              return own.minus(circuit.integer(pairs.other(), KEY, range, range.shareBits() + 1))
                  .isNegative()
                  .not();
            });
    return circuit ->
        circuit.totals(new ShareTableRef(counted.table(), row)).read(counted.built().more());
  }
}
