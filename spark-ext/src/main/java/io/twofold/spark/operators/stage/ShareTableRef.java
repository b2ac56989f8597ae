package io.twofold.spark.operators.stage;

import io.twofold.spark.ir.Expr;
import io.twofold.spark.physical.Table;

/** A table of shares, and the public value that says which of its rows belongs to each row. */
public record ShareTableRef(Table table, Expr row) {}
