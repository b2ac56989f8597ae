package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Prefix;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.spark.ir.Call;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import java.util.ArrayList;
import java.util.List;

/**
 * A stable sort on keys under XOR, lowest digit first (after Asharov et al., "Efficient Secure
 * Three-Party Sorting"). It gives each row's rank, and no field moves but the keys and the rows'
 * numbers. A few rows are ranked by comparing all pairs, which takes far fewer stages.
 */
public record RadixSort(FieldSteps steps) {
  /** Digits of one bit and of three both send more. */
  private static final int DIGIT_BITS = 2;

  private static final int MOST_BY_PAIRS = 128;

  /** A pass has two stages and a move, whose three messages may be a stage each. */
  private static final int STAGES_PER_PASS = 5;

  /** What a sort is predicted to cost, in bytes between the parties. */
  public static double cost(long rows, int keyBits) {
    if (rows <= MOST_BY_PAIRS) {
      return Costs.of(rows * rows * (double) keyBits, 2);
    }
    int passes = (keyBits + DIGIT_BITS - 1) / DIGIT_BITS;
    double bitsPerPass = 12.0 * SharedField.bitsFor(rows) + keyBits + 16;
    return Costs.of(rows * passes * bitsPerPass / Byte.SIZE, STAGES_PER_PASS * passes);
  }

  /** Each row's place from 0 in the order of the keys. Equal keys keep the order of their rows. */
  public SharedField ranks(SharedField keys) {
    if (keys.requireTable().rows() <= MOST_BY_PAIRS) {
      return byPairs(keys);
    }
    SharedField rest = keys;
    SharedField origins = FieldSteps.rowNumbers(keys);
    while (rest.bits() > DIGIT_BITS) {
      List<SharedField> pass = pass(rest, false);
      List<SharedField> moved = steps.move(pass.get(0), List.of(pass.get(1), origins));
      rest = moved.get(0);
      origins = moved.get(1);
    }
    SharedField last = pass(rest, false).get(0);
    return origins.table() == null ? last : steps.move(origins, List.of(last)).get(0);
  }

  /** Destinations that put the flagged rows first, and keep the order among both kinds. */
  public SharedField compaction(SharedField flags) {
    return pass(flags, true).get(0);
  }

  /** The destinations by the lowest digit, and then the keys' other bits if there are any. */
  private List<SharedField> pass(SharedField keys, boolean descending) {
    int width = SharedField.bitsFor(keys.requireTable().rows());
    int digitBits = Math.min(DIGIT_BITS, keys.bits());
    List<SharedField> digits =
        steps.stage(
            keys,
            "SecureDigit",
            circuit -> {
              List<Bit> bits = circuit.bits(keys);
              oneHot(
                      circuit,
                      bits.get(0).xor(Bit.of(descending)),
                      digitBits == 2 ? bits.get(1) : Bit.FALSE)
                  .subList(0, 1 << digitBits)
                  .forEach(each -> circuit.write(each, width));
              if (keys.bits() > digitBits) {
                circuit.writeShifted(keys, digitBits);
              }
            });
    List<SharedField> marks = List.copyOf(digits.subList(0, 1 << digitBits));
    // For each digit: the rows with a lower one, and those with this one up to and with this row.
    List<SharedField> counts = steps.runningSums(marks, true);
    List<SharedField> destinations =
        steps.stage(
            keys,
            "SecureDestination",
            circuit -> {
              Int first = circuit.residue(counts.get(0));
              Int place = first.plus(-1);
              for (int digit = 1; digit < marks.size(); digit++) {
                place =
                    place.plus(
                        circuit
                            .residue(counts.get(digit))
                            .minus(first)
                            .zeroUnless(circuit.bit(marks.get(digit))));
              }
              circuit.write(place, width);
            });
    return FieldSteps.join(destinations, FieldSteps.from(marks.size(), digits));
  }

  /** For each value of a digit of two bits, 1 if the row has it. */
  private static List<Int> oneHot(FieldCircuit circuit, Bit low, Bit high) {
    Int three = circuit.toInt(low.and(high));
    Int one = circuit.toInt(low).minus(three);
    Int two = circuit.toInt(high).minus(three);
    return List.of(one.plus(two).plus(three).negate().plus(1), one, two, three);
  }

  private SharedField byPairs(SharedField keys) {
    Table table = keys.requireTable();
    int width = SharedField.bitsFor(table.rows());
    AllPairs pairs = AllPairs.of(table);
    StageBuilder.Staged<StageBuilder.Summed<Total>> counted =
        pairs.count(
            steps.stages(),
            "",
            Interval.of(0, table.rows()),
            circuit -> {
              // The other row comes before if its key is less, or is equal and its number is less.
              List<Order> digits = new ArrayList<>();
              Expr earlier =
                  Call.of(Exprs.GREATER, SqlType.BOOLEAN, pairs.own().row(), pairs.other().row());
              digits.add(new Order(circuit.expressions().holds(earlier), Bit.FALSE));
              for (int i = 0; i < keys.bits(); i++) {
                Bit own = circuit.bit(pairs.own(), keys.name(), i);
                Bit other = circuit.bit(pairs.other(), keys.name(), i);
                digits.add(new Order(own.andNot(other), own.xor(other).not()));
              }
              return Prefix.reduce(digits, Order::below).before;
            });
    Total before = counted.built().more();
    if (before.range().isPoint() || counted.fields().isEmpty()) {
      return steps
          .stage(keys, "SecureDestination", circuit -> circuit.write(circuit.row(), width))
          .get(0);
    }
    return new SharedField(counted.table(), before.field(), width, false);
  }

  /** How some bits of two keys compare. */
  private record Order(Bit before, Bit equal) {
    Order below(Order upper) {
      return new Order(upper.before.xor(upper.equal.and(before)), upper.equal.and(equal));
    }
  }
}
