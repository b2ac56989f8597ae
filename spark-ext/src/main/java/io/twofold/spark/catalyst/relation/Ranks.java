package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.OrderKey;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.catalyst.stage.PublicExpressions;
import io.twofold.spark.catalyst.stage.PublicRows;
import io.twofold.spark.catalyst.stage.Scope;
import io.twofold.spark.catalyst.stage.Secret;
import io.twofold.spark.catalyst.stage.Stored;
import io.twofold.spark.plan.RunningCount;
import io.twofold.spark.plan.Table;
import io.twofold.spark.storage.BlockTable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IntegralDivide;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.NullsFirst$;
import org.apache.spark.sql.catalyst.expressions.Remainder;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.types.DataTypes;

/**
 * ORDER BY, LIMIT and OFFSET. No row moves by a secret: each gets its rank among those that live.
 */
final class Ranks {
  /** A secret order compares every row with every other. */
  static final int MOST_SORTED = 4096;

  private static final String LIVE = "live";
  private static final String KEY = "key";

  private final Planner planner;
  private final Joins joins;

  /** The ranks that a LIMIT found, which the result needs again. */
  private final Map<Ordered, Expression> known = new HashMap<>();

  private record Ordered(Carrier carrier, Expression live, List<SortOrder> order) {
    Ordered(Relation relation) {
      this(relation.carrier(), relation.live(), relation.order());
    }
  }

  /** A numbered relation, and the rank from 1 of each live row. */
  record Ranked(Relation relation, Expression rank) {}

  Ranks(Planner planner, Joins joins) {
    this.planner = planner;
    this.joins = joins;
  }

  Relation first(Relation relation, long rows) {
    Ranked ranked = rank(relation);
    return keep(ranked, new Not(planner.exceeds(ranked.rank, rows)), ranked.rank);
  }

  Relation after(Relation relation, long rows) {
    Ranked ranked = rank(relation);
    return keep(
        ranked, planner.exceeds(ranked.rank, rows), new Subtract(ranked.rank, Trees.literal(rows)));
  }

  private Relation keep(Ranked ranked, Expression condition, Expression rank) {
    Relation kept = joins.where(ranked.relation, condition);
    if (planner.isSecret(rank)) {
      known.put(new Ordered(kept), rank);
    }
    return kept;
  }

  Ranked rank(Relation relation) {
    Expression found = known.get(new Ordered(relation));
    if (found != null) {
      return new Ranked(relation, found);
    }
    if (relation.order().stream().anyMatch(planner::isSecret)) {
      return bySecret(relation);
    }
    List<SortOrder> order =
        relation.order().stream().map(key -> (SortOrder) PublicExpressions.checked(key)).toList();
    Carrier sorted =
        order.isEmpty()
            ? planner.publicRows().numbered(relation.carrier())
            : planner.publicRows().sorted(relation.carrier(), order);
    return relation.isFiltered()
        ? amongLive(relation.on(sorted))
        : new Ranked(relation.on(sorted), new Add(sorted.numbering().column(), Trees.literal(1)));
  }

  private Ranked amongLive(Relation relation) {
    Carrier.Index index = relation.carrier().numbering();
    Function<Scope, Bit> body =
        scope -> {
          Bit live = scope.expressions().holds(relation.live());
          scope.output(LIVE, Selection.toInt(scope.context().circuit(), live).shares(), Long.SIZE);
          return live;
        };
    Table marks =
        planner
            .perRow(relation.carrier(), "SecureFilter", Trees.sql(relation.live()), body)
            .table();
    Table counts = planner.table(index);
    planner.add(new RunningCount(marks, LIVE, counts));
    // The lowest bits of additive shares are XOR shares of the lowest bit.
    Secret live =
        Secret.of(scope -> Truth.of(scope.bit(new Stored(marks, index.column()), LIVE, 0)));
    Interval range = Interval.of(0, index.rows());
    return new Ranked(
        relation.living(planner.secret("passed", DataTypes.BooleanType, live)),
        rankColumn(
            scope -> scope.integer(new Stored(counts, index.column()), LIVE, range, Long.SIZE)));
  }

  private Attribute rankColumn(Function<Scope, Int> rank) {
    Secret secret = Secret.of(scope -> Num.of(Real.whole(scope.context(), rank.apply(scope))));
    return planner.secret("rank", DataTypes.LongType, secret);
  }

  private Ranked bySecret(Relation relation) {
    String details =
        String.join(", ", relation.order().stream().map(key -> Trees.sql(key.child())).toList());
    Carrier carrier = relation.summary() ? planner.publicRows().numbered(relation.carrier()) : null;
    if (carrier == null || carrier.numbering().rows() > MOST_SORTED) {
      throw new Refusal(
          "ORDER BY %s would sort %s by a secret, and only up to %d groups can be."
              .formatted(
                  details,
                  carrier == null ? "a whole table" : carrier.numbering().rows() + " groups",
                  MOST_SORTED),
          "Order by public columns, or sort the result after reveal.");
    }
    List<SortOrder> order = new ArrayList<>();
    for (SortOrder key : relation.order()) {
      if (planner.isSecret(key)) {
        order.add(key);
      } else {
        Attribute place = Trees.attribute("place", DataTypes.LongType);
        carrier =
            planner
                .publicRows()
                .withPlaces(carrier, List.of((SortOrder) PublicExpressions.checked(key)), place);
        order.add(PublicRows.ascending(place));
      }
    }
    Attribute row = carrier.numbering().column();
    order.add(PublicRows.ascending(row));
    Planner.Staged<Interval> keys =
        planner.perRow(
            carrier, "SecureSortKey", details, scope -> sortKey(scope, relation.live(), order));
    Function<Scope, Int> rank = countBefore(keys.table(), keys.built(), row, details);
    return new Ranked(relation.on(carrier), rankColumn(rank));
  }

  /** All keys as the digits of one integer, below a digit that puts the rows that are out last. */
  private static Interval sortKey(Scope scope, Expression live, List<SortOrder> order) {
    Circuit circuit = scope.context().circuit();
    Int joined = Selection.toInt(circuit, scope.expressions().holds(live).not());
    for (SortOrder by : order) {
      Value value = scope.expressions().value(by.child());
      OrderKey key = OrderKey.toSort(scope.context(), by.child(), value);
      Int directed = by.isAscending() ? key.key() : key.key().negate().plus(key.greatest());
      BigInteger top = key.greatest().add(BigInteger.TWO);
      Int atNull =
          Int.constant(
              circuit, by.nullOrdering().equals(NullsFirst$.MODULE$) ? BigInteger.ZERO : top);
      joined =
          joined
              .times(top.add(BigInteger.ONE))
              .plus(Selection.choose(value.isNull(), atNull, directed.plus(1)));
    }
    // One bit more than a key needs, so that the difference of two needs no widening.
    scope.output(KEY, joined.shares(), joined.range().shareBits() + 1);
    return joined.range();
  }

  private Function<Scope, Int> countBefore(
      Table keys, Interval range, Attribute row, String details) {
    long rows = keys.rows();
    Carrier all = Carrier.range(rows * rows, BlockTable.BLOCK_ROWS);
    Expression pair = all.numbering().column();
    Literal size = Trees.literal(rows);
    List<Expression> sides = List.of(new IntegralDivide(pair, size), new Remainder(pair, size));
    List<Attribute> side = Trees.columnsFor(sides);
    Carrier pairs = all.with(Trees.extend(all.plan(), Trees.as(sides, side)));
    Function<Scope, Planner.Summed<Total>> body =
        scope -> {
          List<Int> both =
              side.stream()
                  .map(of -> scope.integer(new Stored(keys, of), KEY, range, range.shareBits() + 1))
                  .toList();
          Summation sums =
              new Summation(scope.context(), Interval.of(rows, rows), false, Bit.TRUE, List.of());
          Total notAfter = sums.count(both.get(0).minus(both.get(1)).isNegative().not());
          return new Planner.Summed<>(sums.totals(), 1, notAfter);
        };
    Planner.Groups each = new Planner.Groups(side.get(0), rows, keys.blockRows());
    Planner.Staged<Planner.Summed<Total>> counted =
        planner.summed(pairs, each, "SecureRank", details, body);
    return scope -> scope.totals(new Stored(counted.table(), row)).read(counted.built().more());
  }
}
