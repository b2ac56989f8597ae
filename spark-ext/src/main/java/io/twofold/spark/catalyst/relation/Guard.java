package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.format.TableManifest;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataTypes;

/**
 * An owner's --min-group rule, on rows that no aggregate has covered yet.
 *
 * @param places those of the protected tables among the query's tables; several after a union
 * @param row a public number for each row of the protected table, and NULL on rows from elsewhere;
 *     a join may repeat it
 */
record Guard(String table, int least, Set<Integer> places, Expression row) {
  private static final int ROW_BITS = 44;

  /** The table's place in the query keeps the rows of different tables apart in a union. */
  static List<Guard> of(TableManifest table, int place, Attribute row) {
    Expression number = new Add(row, Trees.literal((long) place << ROW_BITS));
    return table.minGroup() > 0
        ? List.of(new Guard(table.name(), table.minGroup(), Set.of(place), number))
        : List.of();
  }

  static String notice(TableManifest table) {
    return ("Small groups are withheld: the owner of %s set --min-group %d. A group of fewer rows"
            + " is left out, and an aggregate over fewer is NULL.")
        .formatted(table.name(), table.minGroup());
  }

  /** Refuses a relation whose protected rows would leave one by one. */
  static void refuseRows(Relation relation) {
    if (!relation.guards().isEmpty()) {
      throw relation
          .guards()
          .get(0)
          .refusal(
              "no row-level value may leave it",
              "Ask for aggregates, such as count, sum or avg, over its rows.");
    }
  }

  /** The same rule on rows that hold nothing of the table, unless the carrier has its rows. */
  Guard on(Carrier carrier) {
    return row.references().subsetOf(carrier.plan().outputSet())
        ? this
        : new Guard(table, least, places, Trees.nullOf(DataTypes.LongType));
  }

  /**
   * The rules on a join. With two rows of one table in each, a count cannot tell whose value is
   * used.
   */
  static List<Guard> ofPairs(List<Guard> left, List<Guard> right) {
    for (Guard guard : left) {
      if (right.stream().anyMatch(other -> !Collections.disjoint(other.places, guard.places))) {
        throw guard.refusal(
            "its rows cannot be joined to each other", "Join them to aggregates of the table.");
      }
    }
    return Stream.concat(left.stream(), right.stream()).toList();
  }

  Refusal refusal(String consequence, String fix) {
    return new Refusal(
        "The owner of the table %s set --min-group %d, so %s.".formatted(table, least, consequence),
        fix);
  }
}
