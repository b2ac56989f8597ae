package io.twofold.spark.physical;

import java.io.Serializable;
import java.util.Map;

/**
 * A table that a stage reads, block for block. A table of one row is repeated on every row.
 *
 * @param fields for each input of the program, the field that holds it
 */
public record Feed(Table table, Map<String, String> fields) implements Serializable {}
