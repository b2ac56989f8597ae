package io.twofold.spark.operators.stage;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.spark.format.Flag;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.operators.expression.ExpressionCompiler;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A copy of all that some expressions read, as fields that can be moved to other rows. The
 * expressions are then evaluated on the copy, so a quotient stays exact and a category keeps its
 * list.
 *
 * <p>A row to which nothing was moved holds zeros. Each integer is therefore stored less a value
 * within its interval, so that every interval holds on such a row too.
 */
public final class CapturedReads {
  private static final String FLAGS = "flags";

  private final StageInputs origin;
  private final Map<List<Object>, Stored> integers = new LinkedHashMap<>();
  private final Map<List<Object>, Integer> bits = new LinkedHashMap<>();

  /** An integer's place among the fields, what was taken from it, and the interval of the rest. */
  private record Stored(int place, BigInteger offset, Interval range) {}

  /** Evaluates the expressions in a circuit, and makes it write what they read. */
  CapturedReads(CircuitBuilder circuit, StageInputs origin, List<Expr> expressions) {
    this.origin = origin;
    List<Bit> flags = new ArrayList<>();
    CircuitBuilder recording = circuit.reading(origin, new Recorder(circuit, flags));
    expressions.forEach(recording.expressions()::value);
    if (!flags.isEmpty()) {
      circuit.outputBits(FLAGS, flags);
    }
  }

  /** The fields in the table that the circuit's stage writes. */
  public List<SharedField> fieldsIn(Table table) {
    List<SharedField> fields = new ArrayList<>();
    integers
        .values()
        .forEach(
            each ->
                fields.add(new SharedField(table, nameOf(each), each.range.shareBits(), false)));
    if (!bits.isEmpty()) {
      fields.add(new SharedField(table, FLAGS, bits.size(), true));
    }
    return fields;
  }

  /**
   * Evaluates the expressions in a later circuit, whose rows {@code row} name the moved fields'
   * rows.
   */
  public ExpressionCompiler on(CircuitBuilder circuit, List<SharedField> moved, Column row) {
    return circuit
        .once(
            List.of(this, moved, row),
            () -> circuit.reading(origin, new Player(circuit, moved, row)))
        .expressions();
  }

  private static String nameOf(Stored integer) {
    return "v" + integer.place;
  }

  private final class Recorder implements Reads {
    private final CircuitBuilder circuit;
    private final Reads direct;
    private final List<Bit> flags;

    Recorder(CircuitBuilder circuit, List<Bit> flags) {
      this.circuit = circuit;
      this.direct = new DirectReads(origin, circuit.context().circuit());
      this.flags = flags;
    }

    @Override
    public Int integer(
        ShareTableRef source, String field, Interval range, int width, boolean total) {
      return keep(
          List.of(source, field), direct.integer(source, field, range, width, total), total);
    }

    @Override
    public Int residue(ShareTableRef source, String field, int width, long most) {
      return keep(List.of(source, field), direct.residue(source, field, width, most), false);
    }

    @Override
    public Bit bit(ShareTableRef source, String field, int index) {
      return keep(List.of(source, field, index), direct.bit(source, field, index));
    }

    @Override
    public Int operand(StageInputs.Operand operand) {
      return keep(List.of(operand.name()), direct.operand(operand), false);
    }

    @Override
    public Bit flag(StageInputs.Operand operand, Flag flag) {
      return keep(List.of(operand.name(), flag), direct.flag(operand, flag));
    }

    private Int keep(List<Object> key, Int value, boolean total) {
      if (!integers.containsKey(key)) {
        Interval range = total ? value.range().hull(Interval.ZERO) : value.range();
        BigInteger offset = range.containsZero() ? BigInteger.ZERO : range.low();
        Stored stored =
            new Stored(integers.size(), offset, range.plus(Interval.of(offset.negate())));
        integers.put(key, stored);
        circuit.output(
            nameOf(stored), value.plus(offset.negate()).shares(), stored.range.shareBits());
      }
      return value;
    }

    private Bit keep(List<Object> key, Bit value) {
      if (bits.putIfAbsent(key, flags.size()) == null) {
        flags.add(value);
      }
      return value;
    }
  }

  private final class Player implements Reads {
    private final CircuitBuilder circuit;
    private final List<SharedField> moved;
    private final Column row;

    Player(CircuitBuilder circuit, List<SharedField> moved, Column row) {
      this.circuit = circuit;
      this.moved = moved;
      this.row = row;
    }

    @Override
    public Int integer(
        ShareTableRef source, String field, Interval range, int width, boolean total) {
      return integer(List.of(source, field));
    }

    @Override
    public Int residue(ShareTableRef source, String field, int width, long most) {
      return integer(List.of(source, field));
    }

    @Override
    public Bit bit(ShareTableRef source, String field, int index) {
      return bit(List.of(source, field, index));
    }

    @Override
    public Int operand(StageInputs.Operand operand) {
      return integer(List.of(operand.name()));
    }

    @Override
    public Bit flag(StageInputs.Operand operand, Flag flag) {
      return bit(List.of(operand.name(), flag));
    }

    private Int integer(List<Object> key) {
      Stored stored = requireNonNull(integers.get(key));
      SharedField field = moved.get(stored.place);
      return circuit
          .integer(
              new ShareTableRef(field.requireTable(), row),
              field.name(),
              stored.range,
              field.bits())
          .plus(stored.offset);
    }

    private Bit bit(List<Object> key) {
      SharedField field = moved.get(integers.size());
      return circuit.bit(
          new ShareTableRef(field.requireTable(), row),
          field.name(),
          requireNonNull(bits.get(key)));
    }
  }
}
