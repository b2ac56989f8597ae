package io.twofold.spark.physical;

import java.io.Serializable;
import java.util.Map;

/**
 * A table that a stage reads, block for block. A table of one row is repeated on every row.
 *
 * @param fields for each input of the program, the field that holds it
 * @param offset 0, or 1 or -1 for the next row or the one before; past the ends there are zeros
 */
public record Feed(Table table, Map<String, String> fields, int offset) implements Serializable {
  /** An input that every stage has: each row's number from 0, in the clear. */
  public static final String ROW_NUMBER = "rowNumber";

  public Feed(Table table, Map<String, String> fields) {
    this(table, fields, 0);
  }
}
