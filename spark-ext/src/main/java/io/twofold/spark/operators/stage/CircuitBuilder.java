package io.twofold.spark.operators.stage;

import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.aggregate.Totals;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.Shift;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Released;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.format.Flag;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.operators.expression.ColumnResolver;
import io.twofold.spark.operators.expression.ExpressionCompiler;
import io.twofold.spark.operators.expression.PlainValues;
import io.twofold.spark.physical.Doubles;
import io.twofold.spark.physical.PublicField;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One attempt at building a stage's circuit: its inputs, and the expressions over them. */
public final class CircuitBuilder implements ColumnResolver {
  private final StageBuilder stages;
  private final StageInputs inputs;
  private final Context context;
  private final ExpressionCompiler compiler;
  private final Map<Column, Value> secrets = new HashMap<>();

  CircuitBuilder(StageBuilder stages, StageInputs inputs, Context context) {
    this.stages = stages;
    this.inputs = inputs;
    this.context = context;
    this.compiler = new ExpressionCompiler(this);
  }

  public ExpressionCompiler expressions() {
    return compiler;
  }

  public void output(String field, Wire wire, int bits) {
    context.circuit().output(field, wire, bits);
  }

  /** Stores bits under XOR, for {@link #bit} in a later stage. */
  public void outputBits(String field, List<Bit> bits) {
    output(field, Released.join(context.circuit(), bits), bits.size());
  }

  /** A field of additive shares modulo 2^bits. A row that a join padded with NULL holds zero. */
  public Int integer(ShareTableRef source, String field, Interval range, int bits) {
    Interval held =
        inputs.isNullPadded(source) && !range.isPoint() ? range.hull(Interval.ZERO) : range;
    return held.isPoint()
        ? Int.constant(context.circuit(), held.low())
        : Int.stored(context.circuit(), inputs.integerShare(source, field, held), held, bits);
  }

  /** One bit of a field of shares under XOR. */
  public Bit bit(ShareTableRef source, String field, int index) {
    Circuit circuit = context.circuit();
    Wire shares = circuit.input(inputs.share(source, field));
    // Slicing transposes a whole limb, which does not pay for a few flags.
    boolean alone = index < Flag.values().length;
    return Bit.of(
        circuit,
        alone
            ? circuit.bits(new Shift.BitAt(index), Holder.BOTH, shares)
            : circuit.slice(shares, index));
  }

  /** Set on the relation's rows, and clear on the filler that pads them to a coarse number. */
  public Bit isNoFiller() {
    return inputs.numbering().padded() ? publicInteger(Literal.of(1), 0, 1).isOdd() : Bit.TRUE;
  }

  public Totals totals(ShareTableRef source) {
    return new Totals() {
      @Override
      public Context context() {
        return context;
      }

      @Override
      public Int read(Total total) {
        return integer(source, total.field(), total.range(), total.bits());
      }
    };
  }

  @Override
  public Context context() {
    return context;
  }

  @Override
  public boolean isSecret(Expr expression) {
    return stages.isSecret(expression);
  }

  @Override
  public boolean isBinary(Expr expression) {
    return stages.isBinary(expression);
  }

  @Override
  public boolean isBinaryColumn(Expr expression) {
    return expression instanceof Column column
        && isSecret(column)
        && stages.secretOf(column).origin() == SecretColumn.Origin.BINARY_COLUMN;
  }

  @Override
  public List<BigInteger> categories(Expr expression) {
    return expression instanceof Column column && isSecret(column)
        ? stages.secretOf(column).categories()
        : List.of();
  }

  @Override
  public Optional<List<Object>> distinct(Expr expression, int most) {
    return inputs.distinct(expression, most);
  }

  @Override
  public Value secretValue(Column column) {
    Value value = secrets.get(column);
    if (value == null) {
      value = stages.secretOf(column).read().apply(this);
      secrets.put(column, value);
    }
    return value;
  }

  @Override
  public Value publicValue(Expr expression, Doubles doubles) {
    if (expression.isConstant()) {
      Object value = evaluate(List.of(expression)).get(0);
      return PlainValues.constant(context, value, expression.type(), doubles);
    }
    return valueOf(inputs.operand(expression, doubles));
  }

  @Override
  public Num place(Expr number, int places) {
    if (!stages.publicRows().padding().isOn() || number.isConstant()) {
      return (Num) publicValue(number, Doubles.AS_WRITTEN);
    }
    BigInteger most = BigInteger.valueOf(Padding.powerOfTwo(Math.max(places, 8)));
    int nullable = 1 << Flag.NULL.position();
    PublicField field =
        new PublicField(Doubles.AS_WRITTEN, 0, BigInteger.ONE, most, BigInteger.ONE, nullable);
    return (Num) valueOf(inputs.operand(number, field));
  }

  /**
   * A public BIGINT that is never NULL, within bounds that the caller knows; filler has the least.
   */
  public Int publicInteger(Expr value, long low, long high) {
    return clear(inputs.operand(value, PublicField.whole(low, high)));
  }

  private Int clear(StageInputs.Operand operand) {
    return Int.inClear(
        context.circuit(), operand.name(), operand.field().range(), operand.field().bits());
  }

  private Value valueOf(StageInputs.Operand operand) {
    Circuit circuit = context.circuit();
    PublicField field = operand.field();
    return PlainValues.flagged(
        Fixed.exact(context, clear(operand), field.scale()),
        operand.expression().type(),
        flag -> {
          Wire flags = circuit.input(Flag.fieldOf(operand.name()));
          Wire own = circuit.bits(new Shift.BitAt(flag.position()), Holder.ONE, flags);
          return field.canBe(flag) ? Bit.of(circuit, own) : Bit.FALSE;
        });
  }

  @Override
  public List<@Nullable Object> evaluate(List<Expr> constants) {
    return stages.publicRows().evaluate(constants);
  }
}
