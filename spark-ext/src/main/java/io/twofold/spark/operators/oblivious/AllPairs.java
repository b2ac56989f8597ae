package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Interval;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Call;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockTable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Every ordered pair of a table's rows, for counting the rows that come before each. */
public record AllPairs(PublicRowPlan pairs, ShareTableRef own, ShareTableRef other) {
  public static AllPairs of(Table table) {
    long rows = table.rows();
    PublicRowPlan all = PublicRowPlan.range(rows * rows, BlockTable.BLOCK_ROWS);
    List<Expr> sides =
        Stream.of("IntegralDivide", "Remainder")
            .<Expr>map(
                function ->
                    Call.of(function, SqlType.BIGINT, all.numbering().column(), Literal.of(rows)))
            .toList();
    List<Column> side = Column.like(sides);
    return new AllPairs(
        all.extend(Assignment.zip(side, sides)),
        new ShareTableRef(table, side.get(0)),
        new ShareTableRef(table, side.get(1)));
  }

  /**
   * Adds the steps that count, for each row, the pairs in which it is {@link #own} and a bit is
   * set.
   */
  public StageBuilder.Staged<StageBuilder.Summed<Total>> count(
      StageBuilder stages,
      String details,
      Interval pairsOfRow,
      Function<CircuitBuilder, Bit> counts) {
    Table table = own.table();
    return stages.summed(
        pairs,
        new StageBuilder.Groups(own.row(), table.rows(), table.blockRows()),
        "SecureRank",
        details,
        circuit -> {
          Bit counted = counts.apply(circuit);
          Summation sums = new Summation(circuit.context(), pairsOfRow, false, Bit.TRUE, List.of());
          Total count = sums.count(counted);
          return new StageBuilder.Summed<>(sums.totals(), 1, count);
        });
  }
}
