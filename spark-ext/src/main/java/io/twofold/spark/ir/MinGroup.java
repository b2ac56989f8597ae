package io.twofold.spark.ir;

/**
 * An owner's --min-group, as it applies to the input of one aggregate.
 *
 * @param least the fewest of the table's rows that a group or an aggregate may cover
 * @param row a public number for each row of the table, and NULL on rows from elsewhere; a join may
 *     repeat it
 */
public record MinGroup(String table, int least, Column row) {}
