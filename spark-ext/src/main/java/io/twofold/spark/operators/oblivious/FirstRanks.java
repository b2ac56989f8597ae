package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Unsigned;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Selection;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The first ranks of a stable sort, with no sort of all the rows. The first k rows lie in the k
 * runs whose own first rows come first. So only those runs' rows are sorted.
 */
public record FirstRanks(FieldSteps steps, long count) {
  private static final int RUN = 16;
  private static final int LEAST_ROWS = 1 << 12;

  /** Whether it sends far less than a sort of so many rows. */
  public boolean paysOn(long rows) {
    return count > 0 && rows >= LEAST_ROWS && count <= rows / RUN / 4;
  }

  private int rankBits() {
    return SharedField.bitsFor(count);
  }

  /**
   * For each row, under XOR: its rank from 0 and, above that, whether it is among the first. Any
   * other row has zeros.
   *
   * @param keys in falling order, so that the zeros that fill the last run come last
   */
  public SharedField of(SharedField keys) {
    RadixSort sort = new RadixSort(steps);
    RowGroups runs = RowGroups.of(steps, keys, RUN);
    Table ofRuns = runs.wide().requireTable();
    SharedField runRanks = sort.ranks(inverted(new Maxima(steps).of(runs)));
    SharedField chosen =
        steps
            .stage(
                runRanks,
                "SecureLimit",
                circuit ->
                    circuit.write(
                        isFirst(circuit.toBits(circuit.residue(runRanks), runRanks.bits()))))
            .get(0);
    // The chosen runs keep their order, and with it the order of equal keys.
    List<SharedField> compact =
        steps.move(sort.compaction(chosen), List.of(FieldSteps.rowNumbers(chosen), runs.wide()));
    Numbering few = PublicRowPlan.range(count, ofRuns.blockRows()).numbering();
    SharedField candidates =
        runs.with(steps.slice(compact.subList(1, 2), 0, few).get(0))
            .toRows(count * RUN, BlockTable.BLOCK_ROWS);
    SharedField ranks = sort.ranks(inverted(candidates));
    SharedField found =
        steps
            .stage(
                ranks,
                "SecureLimit",
                circuit -> {
                  List<Bit> rank = circuit.toBits(circuit.residue(ranks), ranks.bits());
                  Bit first = isFirst(rank);
                  circuit.write(
                      Stream.concat(
                              rank.stream().limit(rankBits()).map(first::and), Stream.of(first))
                          .toList());
                })
            .get(0);
    RowGroups foundRuns = RowGroups.of(steps, found, RUN);
    List<SharedField> back =
        steps.move(compact.get(0), steps.extended(List.of(foundRuns.wide()), ofRuns));
    return foundRuns
        .with(back.get(0))
        .toRows(keys.requireTable().rows(), keys.requireTable().blockRows());
  }

  /**
   * A row's rank from 0, out of what {@link #of} gave; past the first, it is no less than their
   * number.
   */
  public Int read(CircuitBuilder circuit, ShareTableRef source, String field) {
    List<Bit> bits = new ArrayList<>();
    IntStream.rangeClosed(0, rankBits())
        .forEach(i -> bits.add(circuit.bit(source, field, i).xor(Bit.of(i == rankBits()))));
    return Selection.toInt(circuit.context().circuit(), bits);
  }

  private Bit isFirst(List<Bit> rank) {
    return Unsigned.isLess(
        rank,
        IntStream.range(0, rank.size()).mapToObj(i -> Bit.of((count >> i & 1) == 1)).toList());
  }

  private SharedField inverted(SharedField keys) {
    return steps
        .stage(
            keys,
            "SecureSortKey",
            circuit -> circuit.write(circuit.bits(keys).stream().map(Bit::not).toList()))
        .get(0);
  }
}
