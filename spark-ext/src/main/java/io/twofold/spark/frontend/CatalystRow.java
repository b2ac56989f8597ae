package io.twofold.spark.frontend;

import io.twofold.spark.ir.PublicRow;
import io.twofold.spark.shim.Scala;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Reads the rows of one Catalyst plan. */
record CatalystRow(List<DataType> types) implements Serializable {
  CatalystRow(LogicalPlan plan) {
    this(Scala.<Attribute>list(plan.output()).stream().map(Attribute::dataType).toList());
  }

  List<@Nullable Object> values(InternalRow row) {
    return IntStream.range(0, types.size()).mapToObj(i -> valueAt(row, i)).toList();
  }

  /** A copy of the row, with a number as one more column. */
  InternalRow append(InternalRow row, long number) {
    Object[] values = new Object[types.size() + 1];
    for (int i = 0; i < types.size(); i++) {
      values[i] = row.isNullAt(i) ? null : InternalRow.copyValue(row.get(i, types.get(i)));
    }
    values[types.size()] = number;
    return new GenericInternalRow(values);
  }

  /** One view serves all the rows, so that none needs an object. */
  Iterator<PublicRow> view(Iterator<InternalRow> rows) {
    return new View(rows);
  }

  private @Nullable Object valueAt(InternalRow row, int column) {
    DataType type = types.get(column);
    return row.isNullAt(column) ? null : SparkTypes.valueOf(row.get(column, type), type);
  }

  private final class View implements Iterator<PublicRow>, PublicRow {
    private final Iterator<InternalRow> rows;
    private InternalRow row = InternalRow.empty();

    View(Iterator<InternalRow> rows) {
      this.rows = rows;
    }

    @Override
    public boolean hasNext() {
      return rows.hasNext();
    }

    @Override
    public PublicRow next() {
      row = rows.next();
      return this;
    }

    @Override
    public boolean isNull(int column) {
      return row.isNullAt(column);
    }

    @Override
    public long getLong(int column) {
      return row.getLong(column);
    }

    @Override
    public @Nullable Object get(int column) {
      return valueAt(row, column);
    }
  }
}
