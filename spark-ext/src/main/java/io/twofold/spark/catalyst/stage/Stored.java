package io.twofold.spark.catalyst.stage;

import io.twofold.spark.plan.Table;
import org.apache.spark.sql.catalyst.expressions.Attribute;

/** A table of shares, and the carrier's column that says which of its rows belongs to each row. */
public record Stored(Table table, Attribute row) {}
