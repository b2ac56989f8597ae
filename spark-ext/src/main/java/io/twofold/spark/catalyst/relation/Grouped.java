package io.twofold.spark.catalyst.relation;

import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;

/**
 * Every group that there could be.
 *
 * @param keys public, also where the rows' keys were secret
 * @param live the secret condition under which a group has a row
 */
record Grouped(Carrier carrier, List<Expression> keys, List<Expression> values, Expression live) {
  /** A carrier of these groups, with the columns of another grouping by the same keys. */
  Carrier beside(Carrier own, Grouped other) {
    return own.with(own.join(other.carrier, Joins.INNER, Trees.sameKeys(keys, other.keys)).plan());
  }
}
