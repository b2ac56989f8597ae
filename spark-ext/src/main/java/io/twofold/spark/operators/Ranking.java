package io.twofold.spark.operators;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Truth;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.SortKey;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.SecretColumn;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * ORDER BY, LIMIT and OFFSET. No row moves by a secret: each gets its rank among those that live.
 */
final class Ranking {
  private static final String LIVE = "live";

  /** Up to so many groups, comparing all pairs is quicker than the many stages of a sort. */
  private static final int MOST_BY_PAIRS = 512;

  private final StageBuilder stages;

  /** The ranks that a LIMIT found, which the result needs again. */
  private final Map<Ordered, Expr> known = new HashMap<>();

  private record Ordered(PublicRowPlan rows, Expr live, List<SortKey> order) {
    Ordered(Relation relation) {
      this(relation.rows(), relation.live(), relation.order());
    }
  }

  /** A numbered relation, and the rank from 1 of each live row. */
  record Ranked(Relation relation, Expr rank) {}

  Ranking(StageBuilder stages) {
    this.stages = stages;
  }

  /** Takes the columns that the operators above it read. */
  Relation first(Relation relation, long rows, Set<Column> wanted) {
    Ranked ranked = rank(relation, rows);
    Relation kept = keep(ranked, Exprs.not(Exprs.exceeds(ranked.rank, rows)), ranked.rank);
    if (!stages.mayPermute() || !hasSecretOrder(relation) || kept.rows().numbered() == null) {
      return kept;
    }
    // The rank goes along in place of the keys.
    Column rank = Column.like(ranked.rank);
    Set<Column> moved = new HashSet<>(wanted);
    moved.add(rank);
    Optional<Relation> few =
        new Compaction(stages)
            .of(kept.beside(Map.of(rank, ranked.rank), Literal.TRUE), rows, moved)
            .map(each -> each.ordered(List.of(SortKey.ascending(each.inline(rank)))));
    few.ifPresent(each -> known.put(new Ordered(each), each.inline(rank)));
    return few.orElse(kept);
  }

  private boolean hasSecretOrder(Relation relation) {
    return relation.order().stream().anyMatch(key -> stages.isSecret(key.value()));
  }

  Relation after(Relation relation, long rows) {
    Ranked ranked = rank(relation);
    return keep(
        ranked, Exprs.exceeds(ranked.rank, rows), Exprs.subtract(ranked.rank, Literal.of(rows)));
  }

  private Relation keep(Ranked ranked, Expr condition, Expr rank) {
    Relation kept = new Filters(stages).where(ranked.relation, condition);
    if (stages.isSecret(rank)) {
      known.put(new Ordered(kept), rank);
    }
    return kept;
  }

  Ranked rank(Relation relation) {
    return rank(relation, Long.MAX_VALUE);
  }

  /** Past the first so many, a row's rank may be any greater number. */
  private Ranked rank(Relation relation, long first) {
    Expr found = known.get(new Ordered(relation));
    if (found != null) {
      return new Ranked(relation, found);
    }
    if (hasSecretOrder(relation)) {
      Relation numbered = relation.on(stages.publicRows().numbered(relation.rows()));
      boolean few = relation.summary() && numbered.rows().numbering().slots() <= MOST_BY_PAIRS;
      return stages.mayPermute() && !(few && AllPairsRank.canOrder(stages, numbered))
          ? new SortRank(stages).rank(numbered, first)
          : new AllPairsRank(stages).rank(numbered);
    }
    PublicRowPlan sorted =
        relation.order().isEmpty()
            ? stages.publicRows().numbered(relation.rows())
            : stages.publicRows().sorted(relation.rows(), relation.order());
    return relation.isFiltered()
        ? amongLive(relation.on(sorted))
        : new Ranked(relation.on(sorted), Exprs.add(sorted.numbering().column(), Literal.of(1)));
  }

  /** Under a public order, a row's rank is the running count of the live rows. */
  private Ranked amongLive(Relation relation) {
    Numbering numbering = relation.rows().numbering();
    Function<CircuitBuilder, Bit> body =
        circuit -> {
          Bit live = circuit.expressions().holds(relation.live());
          circuit.output(
              LIVE, Selection.toInt(circuit.context().circuit(), live).shares(), Long.SIZE);
          return live;
        };
    Table table =
        stages.perRow(relation.rows(), "SecureFilter", relation.live().sql(), body).table();
    ShareTableRef marks = new ShareTableRef(table, numbering.column());
    SharedField sums =
        new FieldSteps(stages)
            .runningSums(List.of(new SharedField(table, LIVE, Long.SIZE, false)))
            .get(0);
    ShareTableRef counts = new ShareTableRef(sums.requireTable(), numbering.column());
    // The lowest bits of additive shares are XOR shares of the lowest bit.
    SecretColumn live = SecretColumn.of(circuit -> Truth.of(circuit.bit(marks, LIVE, 0)));
    Interval range = Interval.of(0, numbering.slots());
    return new Ranked(
        relation.living(stages.secret("passed", SqlType.BOOLEAN, live)),
        rankColumn(stages, circuit -> circuit.integer(counts, sums.name(), range, Long.SIZE)));
  }

  static String describe(List<SortKey> order) {
    return String.join(", ", order.stream().map(key -> key.value().sql()).toList());
  }

  static Column rankColumn(StageBuilder stages, Function<CircuitBuilder, Int> rank) {
    SecretColumn secret =
        SecretColumn.of(circuit -> Num.of(Real.whole(circuit.context(), rank.apply(circuit))));
    return stages.secret("rank", SqlType.BIGINT, secret);
  }
}
