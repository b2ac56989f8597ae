package io.twofold.spark.operators;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.spark.operators.expression.SortBits;
import io.twofold.spark.operators.oblivious.FieldCircuit;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.FirstRanks;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Ranks any number of rows under a secret order, by a sort of the keys. No other column moves. */
record SortRank(StageBuilder stages) {
  /** Takes numbered rows. Past the first so many, a row's rank may be any greater number. */
  Ranking.Ranked rank(Relation relation, long first) {
    Numbering numbering = relation.rows().numbering();
    FieldSteps steps = new FieldSteps(stages);
    FirstRanks few = new FirstRanks(steps, first);
    boolean partial = few.paysOn(numbering.slots());
    SharedField ranks =
        stages.section(
            "SecureSort",
            Ranking.describe(relation.order()) + (partial ? "; the first " + first : ""),
            () -> {
              SharedField keys =
                  steps
                      .stage(relation.rows(), "SecureSortKey", each -> key(each, relation, partial))
                      .get(0);
              return partial ? few.of(keys) : new RadixSort(steps).ranks(keys);
            });
    ShareTableRef source = new ShareTableRef(ranks.requireTable(), numbering.column());
    Function<CircuitBuilder, Int> rank =
        circuit ->
            partial
                ? few.read(circuit, source, ranks.name())
                : circuit.widened(source, ranks, Math.max(0, numbering.slots() - 1));
    return new Ranking.Ranked(
        relation, Ranking.rankColumn(stages, rank.andThen(each -> each.plus(1))));
  }

  /** All keys side by side, below a bit that puts the rows that are out last. */
  private static void key(FieldCircuit circuit, Relation relation, boolean falling) {

    List<Bit> bits =
        new ArrayList<>(SortBits.of(circuit.builder().expressions(), relation.order()));
    Bit live = circuit.holds(relation.live());
    if (!live.isTrue()) {
      bits.add(live.not());
    }
    bits.replaceAll(Bit.of(falling)::xor);
    circuit.write(bits);
  }
}
