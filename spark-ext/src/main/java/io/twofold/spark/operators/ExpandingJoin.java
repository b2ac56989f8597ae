package io.twofold.spark.operators;

import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.operators.oblivious.FieldCircuit;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.Lookup;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.oblivious.Scans;
import io.twofold.spark.operators.stage.CapturedReads;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.storage.BlockTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * An inner join in which both sides may repeat a key. A sort gives each left row the place of its
 * first match and the number of its matches; their running sum gives its first slot in the output;
 * and two look-ups bring both sides' columns to the slots. The number of slots is a public bound.
 */
final class ExpandingJoin {
  private final StageBuilder stages;
  private final FieldSteps steps;
  private final PublicRowPlan slots;

  ExpandingJoin(StageBuilder stages, long bound) {
    this.stages = stages;
    this.steps = new FieldSteps(stages);
    this.slots = PublicRowPlan.range(bound, BlockTable.BLOCK_ROWS);
  }

  static double cost(long rows, long bound, int keyBits) {
    return LookupJoin.cost(rows, keyBits)
        + 2 * LookupJoin.cost(rows / 2 + bound, SharedField.bitsFor(bound));
  }

  /** Takes numbered sides. */
  Relation join(
      Relation left, Relation right, JoinKeys keys, Set<Column> wanted, String condition) {
    String details = "%s; at most %d rows".formatted(condition, slots.numbering().rows());
    return stages.section(
        "SecureExpandingJoin",
        details,
        () ->
            expand(
                new Side(left, keys, wanted), new Side(right, keys.swapped(), wanted), condition));
  }

  /** One side's keys and columns, written out. */
  private final class Side {
    final PublicRowPlan rows;
    final long count;
    final MovedColumns columns;
    final FieldSteps.Written<CapturedReads> written;

    Side(Relation side, JoinKeys keys, Set<Column> wanted) {
      rows = side.rows();
      count = rows.numbering().slots();
      MovedColumns moved = new MovedColumns(stages, side, wanted);
      columns = moved;
      written =
          steps.stageGiving(
              rows,
              "SecureKeys",
              circuit -> {
                keys.writeFirst(circuit, side.live());
                return moved.capture(circuit.builder());
              });
    }

    SharedField valid() {
      return written.fields().get(1);
    }

    List<SharedField> fields() {
      return written.built().fieldsIn(written.table());
    }

    Map<Column, Expr> arrive(List<SharedField> moved) {
      return columns.arrive(written.built(), moved, slots.numbering());
    }
  }

  private Relation expand(Side left, Side right, String condition) {
    long bound = slots.numbering().rows();
    long pairs = Math.multiplyExact(left.count, right.count);
    int placeBits = SharedField.bitsFor(right.count);
    List<SharedField> matches = countMatches(left, right);
    List<SharedField> ofLeft = steps.slice(matches, right.count, left.rows.numbering());
    List<SharedField> ofRight = steps.slice(matches.subList(0, 1), 0, right.rows.numbering());

    int sumBits = Interval.of(0, pairs).shareBits();
    List<SharedField> counts =
        steps.stage(
            left.rows,
            "SecureCount",
            circuit ->
                circuit.write(
                    circuit
                        .number(ofLeft.get(1), right.count)
                        .zeroUnless(circuit.bit(left.valid())),
                    sumBits));
    SharedField ends = steps.runningSums(counts).get(0);
    SharedField total =
        steps.slice(List.of(ends), left.count - 1, PublicRowPlan.range(1, 1).numbering()).get(0);
    List<SharedField> starts =
        steps.stage(
            left.rows,
            "SecureSlots",
            circuit -> {
              Int count = circuit.number(counts.get(0), right.count);
              Int start = circuit.number(ends, pairs).minus(count);
              circuit.write(circuit.toBits(start, SharedField.bitsFor(bound)));
              circuit.write(start.plus(-bound).isNegative().andNot(count.isZero()));
              // With a slot's own number, this gives the place of its right row.
              circuit.write(circuit.residue(ofLeft.get(0)).minus(start), placeBits);
            });
    Lookup lookup = new Lookup(steps);
    Lookup.Source lefts =
        new Lookup.Source(
            starts.get(0), starts.get(1), FieldSteps.join(starts.subList(2, 3), left.fields()));
    List<SharedField> spread =
        lookup.atOrBelow(lefts, SharedField.rowNumbers(bound, true), slots.numbering());

    List<SharedField> wanted =
        steps.stage(
            slots,
            "SecureSlots",
            circuit -> {
              circuit.write(
                  circuit.toBits(circuit.residue(spread.get(0)).plus(circuit.row()), placeBits));
              circuit.write(circuit.row().minus(circuit.number(total, pairs)).isNegative());
            });
    SharedField places =
        steps
            .stage(
                right.rows,
                "SecureSlots",
                each -> each.write(each.toBits(each.residue(ofRight.get(0)), placeBits)))
            .get(0);
    List<SharedField> matched =
        lookup.atOrBelow(
            new Lookup.Source(places, right.valid(), right.fields()),
            wanted.get(0),
            slots.numbering());

    noteOverflow(total, pairs, condition);
    Map<Column, Expr> columns = new HashMap<>(left.arrive(FieldSteps.from(1, spread)));
    columns.putAll(right.arrive(matched));
    return new Relation(
        slots,
        columns,
        stages.secretBit("matched", wanted.get(1), slots.numbering()),
        List.of(),
        false);
  }

  /**
   * Two fields for the right rows and then the left. The valid right rows are numbered in the order
   * of their keys. A right row gets its number; a left row that of its first match, and its
   * matches.
   */
  private List<SharedField> countMatches(Side left, Side right) {
    int bits = Interval.of(0, right.count).shareBits();
    List<SharedField> both =
        steps.concatenate(
            right.written.fields(), right.count, left.written.fields().subList(0, 1), left.count);
    SharedField keys = steps.shortened(both.get(0));
    SharedField ranks = new RadixSort(steps).ranks(keys);
    List<SharedField> sorted =
        steps.move(ranks, List.of(FieldSteps.rowNumbers(ranks), keys, both.get(1)));
    List<SharedField> marks =
        steps.stage(
            ranks,
            "SecureRuns",
            circuit -> {
              circuit.write(circuit.toInt(circuit.bit(sorted.get(2))), bits);
              // The first row may have no flag, but then the zeros that fill down are right.
              circuit.write(
                  FieldCircuit.differ(
                      circuit.bits(sorted.get(1)), circuit.bits(sorted.get(1), -1)));
            });
    SharedField upTo = steps.runningSums(marks.subList(0, 1)).get(0);
    List<SharedField> before =
        steps.stage(
            ranks, "SecureCount", circuit -> circuit.write(circuit.residue(upTo, -1), bits));
    SharedField beforeRun = new Scans(steps).fillDown(marks.get(1), before).get(0);
    List<SharedField> counted =
        steps.stage(
            ranks,
            "SecureCount",
            circuit -> {
              Int first = circuit.residue(beforeRun);
              Int own =
                  circuit
                      .residue(before.get(0))
                      .minus(first)
                      .zeroUnless(circuit.bit(sorted.get(2)));
              circuit.write(first.plus(own), bits);
              circuit.write(circuit.residue(upTo).minus(first), bits);
            });
    return steps.move(sorted.get(0), counted);
  }

  private void noteOverflow(SharedField total, long pairs, String condition) {
    long bound = slots.numbering().rows();
    List<SharedField> passed =
        steps.stage(
            total,
            "SecureBound",
            circuit ->
                circuit.write(circuit.number(total, pairs).negate().plus(bound).isNegative()));
    stages.failWhere(
        passed.get(0),
        "The join on %s has more than its bound of %d rows, so the statement has no result."
            .formatted(condition, bound),
        "Raise the bound with the hint /*+ MAX_JOIN_ROWS(n) */ or the setting spark.twofold.maxJoinRows, or aggregate one side first.");
  }
}
