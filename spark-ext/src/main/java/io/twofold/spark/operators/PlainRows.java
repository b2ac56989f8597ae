package io.twofold.spark.operators;

import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.SortKey;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows that both parties have in the clear: plain tables, and the output of a command. */
final class PlainRows {
  private PlainRows() {}

  /** Equal rows need no order among themselves, so all the columns together are their identity. */
  static Relation of(StageBuilder stages, PlanLimits limits, LogicalPlan plan) {
    PublicRowPlan rows = PublicRowPlan.of(plan, plan.output());
    limits.requireRowsWithin(stages.publicRows().engine(), rows);
    return new Relation(
        stages.publicRows().numberedExactly(rows),
        Relation.named(plan.output(), plan.output()),
        Literal.TRUE,
        List.of(),
        true);
  }

  /** Rows that keep the order in which they are given. */
  static Relation ordered(LogicalPlan.Values values) {
    Column place = Column.create("row", SqlType.BIGINT);
    List<List<@Nullable Object>> numbered = new ArrayList<>();
    for (List<@Nullable Object> row : values.rows()) {
      List<@Nullable Object> longer = new ArrayList<>(row);
      longer.add((long) numbered.size());
      numbered.add(longer);
    }
    List<Column> columns = Stream.concat(values.output().stream(), Stream.of(place)).toList();
    return new Relation(
        PublicRowPlan.of(
            new LogicalPlan.Values(columns, numbered),
            Numbering.exact(place, numbered.size(), BlockTable.BLOCK_ROWS)),
        Relation.named(values.output(), values.output()),
        Literal.TRUE,
        List.of(SortKey.ascending(place)),
        true);
  }
}
