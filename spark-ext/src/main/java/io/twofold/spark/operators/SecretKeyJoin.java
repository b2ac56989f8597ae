package io.twofold.spark.operators;

import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.operators.stage.StageBuilder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A join with an equality on secrets. It picks the algorithm by predicted bytes. */
final class SecretKeyJoin {
  /** A pair's test, and what later stages spend on a row that is most likely out. */
  private static final int BYTES_PER_PAIR = 200;

  /** The same where only the rows' existence matters, for which a look-up is the other way. */
  private static final int BYTES_PER_PAIR_TO_TEST = 2000;

  private final StageBuilder stages;
  private final PlanLimits limits;
  private final Filters filters;
  private final Join join;
  private final List<JoinKeys.Equality> equalities;
  private final Expr rest;
  private final Set<Column> wanted;
  private final String condition;
  private final @Nullable MatchTest test;

  /** Takes the join's columns that the operators above it read. */
  SecretKeyJoin(
      StageBuilder stages,
      PlanLimits limits,
      Join join,
      List<JoinKeys.Equality> equalities,
      Set<Column> read,
      @Nullable MatchTest test) {
    this.stages = stages;
    this.test = test;
    this.limits = limits;
    this.filters = new Filters(stages);
    this.join = join;
    this.equalities = equalities;
    List<Expr> written = equalities.stream().map(JoinKeys.Equality::written).toList();
    condition = Exprs.all(written).sql();
    rest =
        Exprs.all(
            Exprs.conjuncts(join.condition()).stream()
                .filter(each -> !written.contains(each))
                .toList());
    wanted = new HashSet<>(read);
    wanted.addAll(rest.columns());
  }

  /** Empty where going through all pairs of equal public keys is predicted to cost less. */
  Optional<Relation> join(Relation leftRows, Relation rightRows) {
    Relation left = leftRows.on(stages.publicRows().numbered(leftRows.rows()));
    Relation right = rightRows.on(stages.publicRows().numbered(rightRows.rows()));
    JoinKeys keys = JoinKeys.of(stages, left, right, equalities);
    if (join.kind() == Join.Kind.SINGLE && test == null) {
      return Optional.of(withMatches(left, lookUp(left, right, keys)));
    }
    return arePairsCheaper(left, right, keys)
        ? Optional.empty()
        : Optional.of(bySort(withStoredFilter(left), withStoredFilter(right), keys));
  }

  private boolean arePairsCheaper(Relation left, Relation right, JoinKeys keys) {
    long rows = slots(left) + slots(right);
    boolean lookup =
        keys.areUniqueIn(right)
            || keys.swapped().areUniqueIn(left)
            || (test != null && Exprs.isTrue(rest));
    double cost =
        lookup
            ? LookupJoin.cost(rows, keys.width())
            : ExpandingJoin.cost(rows, bound(left, right), keys.width());
    PublicKeyJoin byKey = new PublicKeyJoin(stages, limits);
    boolean linked = byKey.hasPublicLink(left, right, join.condition());
    // All pairs cannot pass a bound, which is worth more bytes where public facts keep them few.
    boolean preferred = !lookup && (linked || left.summary() || right.summary());
    long affordable =
        Math.min(
            preferred ? Long.MAX_VALUE : (long) (cost / BYTES_PER_PAIR),
            limits.maxRows().orElseThrow());
    // A power of two, so that the choice tells no more than the padded sizes of --min-group do.
    long mostPairs = Long.highestOneBit(affordable);
    // A look-up leaves fewer rows than all pairs do, and keeps their keys unique for the joins
    // after it.
    double mostOfAll =
        !lookup
            ? Math.max(mostPairs, bound(left, right))
            : test != null ? Math.min((double) mostPairs, cost / BYTES_PER_PAIR_TO_TEST) : rows;
    return (double) slots(left) * slots(right) <= mostOfAll
        || (linked && byKey.hasFewPairs(left, right, join.condition(), mostPairs));
  }

  private static Relation withMatches(Relation kept, LookupJoin.Found found) {
    return kept.beside(found.columns(), found.matched());
  }

  /** An outer join reads a side's filter for its pairs, and again for the rows with no match. */
  private Relation withStoredFilter(Relation side) {
    return join.kind() == Join.Kind.INNER || test != null
        ? side
        : side.living(filters.stored(side.rows(), side.live()));
  }

  private Relation bySort(Relation left, Relation right, JoinKeys keys) {
    Join.Kind kind = join.kind();
    if (test != null) {
      return test.finish(
          stages, left, isMatched(left, right, keys, () -> inner(numbered(left), right, keys)));
    }
    if (kind == Join.Kind.INNER) {
      return inner(left, right, keys);
    }
    if (kind != Join.Kind.FULL) {
      Relation kept = kind == Join.Kind.LEFT ? left : right;
      Relation other = kind == Join.Kind.LEFT ? right : left;
      JoinKeys fromKept = kind == Join.Kind.LEFT ? keys : keys.swapped();
      if (fromKept.areUniqueIn(other)) {
        return withMatches(kept, lookUp(kept, other, fromKept)).ordered(List.of());
      }
    }
    Relation matches = inner(numbered(left), numbered(right), keys);
    List<Column> output = join.output().stream().filter(wanted::contains).toList();
    return MatchCountJoin.outer(
        filters,
        kind,
        output,
        matches,
        List.of(left, right),
        side ->
            side == 0
                ? isMatched(left, right, keys, () -> matches)
                : isMatched(right, left, keys.swapped(), () -> matches));
  }

  private Relation inner(Relation left, Relation right, JoinKeys keys) {
    boolean rightIsUnique = keys.areUniqueIn(right);
    if (!rightIsUnique && !keys.swapped().areUniqueIn(left)) {
      limits.requireWithin(bound(left, right));
      Relation pairs =
          new ExpandingJoin(stages, bound(left, right)).join(left, right, keys, wanted, condition);
      return filters.where(pairs, pairs.inline(rest));
    }
    // Where both keys are unique, the shorter side's rows are enough.
    boolean keepsLeft =
        rightIsUnique && !(keys.swapped().areUniqueIn(left) && slots(right) < slots(left));
    Relation kept = keepsLeft ? left : right;
    LookupJoin.Found found =
        keepsLeft ? lookUp(left, right, keys) : lookUp(right, left, keys.swapped());
    return filters.where(
        kept.beside(found.columns(), Literal.TRUE).ordered(List.of()), found.matched());
  }

  /** The match must also meet the rest of the condition. */
  private LookupJoin.Found lookUp(Relation rows, Relation unique, JoinKeys keys) {
    LookupJoin.Found found =
        new LookupJoin(stages)
            .find(rows, unique, keys, wanted, condition + "; one side's key is unique");
    // A condition that is NULL is no match, also where an anti join negates it.
    Expr holds = Exprs.orFalse(rows.beside(found.columns(), Literal.TRUE).inline(rest));
    return new LookupJoin.Found(Exprs.and(found.matched(), holds), found.columns());
  }

  /**
   * Whether a row of one side has a match; if the keys alone do not tell, whether a live pair has
   * it.
   */
  private Expr isMatched(Relation side, Relation other, JoinKeys keys, Supplier<Relation> pairs) {
    String details = condition + "; whether a row has a match";
    if (Exprs.isTrue(rest)) {
      return new LookupJoin(stages).find(side, other, keys, Set.of(), details).matched();
    }
    if (keys.areUniqueIn(other)) {
      return lookUp(side, other, keys).matched();
    }
    Optional<ExtremeMatch> extreme =
        test == null ? Optional.empty() : ExtremeMatch.of(rest, side, other, keys);
    if (extreme.isPresent()) {
      return extreme.get().isMatched(stages, side, other, keys, details);
    }
    Column row = side.rows().numbering().column();
    Relation all = pairs.get();
    Relation matches = all.on(stages.publicRows().numbered(all.rows()));
    JoinKeys sameRow =
        JoinKeys.of(
            stages,
            numbered(side),
            matches,
            List.of(new JoinKeys.Equality(row, row, false, Literal.TRUE)));
    return new LookupJoin(stages).find(side, matches, sameRow, Set.of(), details).matched();
  }

  /**
   * The side with its rows' numbers as one more column, which its pairs keep if they may be needed.
   */
  private Relation numbered(Relation side) {
    Column row = side.rows().numbering().column();
    Map<Column, Expr> columns = new HashMap<>(side.columns());
    columns.put(row, row);
    if (!Exprs.isTrue(rest)) {
      wanted.add(row);
    }
    return side.with(columns);
  }

  /**
   * It holds whenever either key is in fact unique, and a hint or a setting can only raise it.
   * Compaction only saves time, so it must not lower it.
   */
  private long bound(Relation left, Relation right) {
    return Math.max(slots(left) + slots(right) + stages.compactedAway(), limits.maxJoinRows());
  }

  private static long slots(Relation side) {
    return side.rows().numbering().slots();
  }
}
