package io.twofold.spark.frontend;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Aggregate.Measure;
import io.twofold.spark.ir.PublicEngine;
import io.twofold.spark.ir.PublicRow;
import io.twofold.spark.shim.Scala;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal$;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.XxHash64;
import org.apache.spark.sql.catalyst.planning.ExtractEquiJoinKeys;
import org.apache.spark.sql.catalyst.plans.logical.Expand;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Range;
import scala.Option;

/**
 * Bounds the rows that the joins, ranges and generators of a plain plan make. It goes upwards, so
 * it counts only inputs that are already known to be within the limit.
 */
final class PeakRows {
  private static final Set<String> MAKE_ROWS = Set.of("Join", "LateralJoin", "Range", "Generate");

  private static final int MOST_HASHES = 1 << 19;
  private static final int MOST_HASHED_ROWS = 1 << 24;

  private final SparkPublicEngine engine;
  private final long limit;
  private double peak;

  /** Whether a bound that is within the limit is as good as the exact number. */
  private boolean mayBeLoose;

  PeakRows(SparkPublicEngine engine, long limit) {
    this.engine = engine;
    this.limit = limit;
  }

  long of(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    if (plan.exists(node -> MAKE_ROWS.contains(node.nodeName()) || node.subqueries().nonEmpty())) {
      // Optimising moves the keys of FROM a, b WHERE ... into the join.
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan optimized =
          engine.execution(plan).optimizedPlan();
      mayBeLoose =
          !optimized.exists(node -> node instanceof Expand || node.subqueries().nonEmpty());
      bound(optimized);
    }
    return (long) peak;
  }

  /** The step of a recursive WITH cannot be counted on its own, but the parts that it reads can. */
  private void boundBesideLoop(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    if (!plan.exists(node -> node.nodeName().equals("UnionLoopRef"))) {
      bound(plan);
      return;
    }
    Scala.<org.apache.spark.sql.catalyst.plans.logical.LogicalPlan>list(plan.children())
        .forEach(this::boundBesideLoop);
  }

  private double bound(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    if (plan.nodeName().equals("UnionLoop")) {
      Scala.<org.apache.spark.sql.catalyst.plans.logical.LogicalPlan>list(plan.children())
          .forEach(this::boundBesideLoop);
      return peak > limit ? peak : count(plan);
    }
    Scala.<org.apache.spark.sql.catalyst.plans.logical.LogicalPlan>list(plan.subqueries())
        .forEach(this::bound);
    double[] inputs =
        Scala.<org.apache.spark.sql.catalyst.plans.logical.LogicalPlan>list(plan.children())
            .stream()
            .mapToDouble(this::bound)
            .toArray();
    if (peak > limit) {
      return peak;
    }
    double rows;
    if (plan instanceof Range range) {
      rows = range.numElements().toDouble();
    } else if (plan instanceof Join join) {
      double pairs = inputs[0] * inputs[1];
      rows = Math.max(Math.max(inputs[0], inputs[1]), pairs <= limit ? pairs : pairs(join, inputs));
    } else if (plan instanceof Expand expand) {
      rows = inputs[0] * expand.projections().size();
    } else if (plan instanceof Generate) {
      int most = (int) Math.min(Integer.MAX_VALUE, limit + 1);
      rows = count(new LocalLimit(Literal$.MODULE$.apply(most), plan));
    } else if (plan.maxRows().isDefined()) {
      return ((Number) plan.maxRows().get()).doubleValue();
    } else {
      return inputs.length == 0 ? count(plan) : Arrays.stream(inputs).sum();
    }
    peak = Math.max(peak, rows);
    return rows;
  }

  /** The pairs with equal keys. Spark looks at each, whatever else the condition says. */
  private double pairs(Join join, double[] inputs) {
    var keys = ExtractEquiJoinKeys.unapply(join);
    if (keys.isEmpty()) {
      return (double) count(join.left()) * count(join.right());
    }
    if (mayBeLoose) {
      double loose =
          pairsOfHashes(join, Scala.list(keys.get()._2()), Scala.list(keys.get()._3()), inputs);
      if (loose <= limit) {
        return loose;
      }
    }
    LogicalPlan left = countsByKey(join.left(), Scala.list(keys.get()._2()));
    LogicalPlan right = countsByKey(join.right(), Scala.list(keys.get()._3()));
    int last = left.output().size() - 1;
    Expr sameKey =
        Exprs.all(
            IntStream.range(0, last)
                .mapToObj(i -> Exprs.equal(left.output().get(i), right.output().get(i)))
                .toList());
    LogicalPlan both = new LogicalPlan.Join(LogicalPlan.Join.Kind.INNER, left, right, sameKey);
    PublicEngine.RowScan<Double> sum =
        rows -> {
          double pairs = 0;
          while (rows.hasNext()) {
            PublicRow row = rows.next();
            pairs += (double) row.getLong(last) * row.getLong(2 * last + 1);
          }
          return pairs;
        };
    return engine.scan(both, Long.MAX_VALUE, sum).stream().mapToDouble(each -> each).sum();
  }

  /** A bound that takes no shuffle: the pairs whose keys have one short hash. */
  private double pairsOfHashes(
      Join join, List<Expression> left, List<Expression> right, double[] inputs) {
    // Chance then makes at most a quarter of the limit.
    double wanted = 4 * inputs[0] * inputs[1] / limit;
    if (wanted > MOST_HASHES
        || Math.max(inputs[0], inputs[1]) > MOST_HASHED_ROWS
        || !left.stream().allMatch(key -> SparkTypes.of(key.dataType()).isEqualOnlyIfSame())) {
      return Double.POSITIVE_INFINITY;
    }
    int hashes = Integer.highestOneBit((int) Math.max(wanted, MOST_HASHES >> 4)) << 1;
    long[] ofLeft = countsByHash(join.left(), left, hashes);
    long[] ofRight = countsByHash(join.right(), right, hashes);
    return IntStream.range(0, hashes).mapToDouble(i -> (double) ofLeft[i] * ofRight[i]).sum();
  }

  private long[] countsByHash(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan side,
      List<Expression> keys,
      int hashes) {
    PublicEngine.RowScan<int[]> tally =
        rows -> {
          int[] counts = new int[hashes];
          rows.forEachRemaining(row -> counts[(int) row.getLong(0) & (hashes - 1)]++);
          return counts;
        };
    long[] all = new long[hashes];
    for (int[] counts :
        engine.scan(select(side, List.of(new XxHash64(Scala.seq(keys)))), Long.MAX_VALUE, tally)) {
      Arrays.setAll(all, i -> all[i] + counts[i]);
    }
    return all;
  }

  private long count(org.apache.spark.sql.catalyst.plans.logical.LogicalPlan plan) {
    return (Long) requireNonNull(engine.collect(countsByKey(plan, List.of())).get(0).get(0));
  }

  private static LogicalPlan countsByKey(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan optimized, List<Expression> keys) {
    LogicalPlan keyed = select(optimized, keys);
    return new LogicalPlan.Aggregate(
        keyed,
        Assignment.zip(Column.like(keyed.output()), keyed.output()),
        List.of(Measure.of(AggregateCall.countRows(Literal.TRUE))),
        List.of());
  }

  private static LogicalPlan select(
      org.apache.spark.sql.catalyst.plans.logical.LogicalPlan optimized, List<Expression> keys) {
    // Analysis would reject some nodes that the optimiser has added.
    optimized.setAnalyzed();
    List<NamedExpression> named = new ArrayList<>();
    for (Expression key : keys) {
      named.add(
          new Alias(
              key,
              "key",
              NamedExpression.newExprId(),
              Scala.emptySeq(),
              Option.empty(),
              Scala.emptySeq()));
    }
    org.apache.spark.sql.catalyst.plans.logical.LogicalPlan projected =
        new Project(Scala.seq(named), optimized);
    return PlanSource.scan(PlanSource.columnsFor(projected), projected);
  }
}
