package io.twofold.spark.catalyst.stage;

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
import io.twofold.protocols.sql.Released;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.expression.ExpressionCompiler;
import io.twofold.spark.catalyst.expression.Leaves;
import io.twofold.spark.catalyst.expression.PlainValues;
import io.twofold.spark.format.Flag;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.jspecify.annotations.Nullable;

/** One attempt at building a stage's circuit: its inputs, and the expressions over them. */
public final class Scope implements Leaves {
  private final Planner planner;
  private final Inputs inputs;
  private final Context context;
  private final ExpressionCompiler compiler;
  private final Map<ExprId, Value> secrets = new HashMap<>();

  Scope(Planner planner, Inputs inputs, Context context) {
    this.planner = planner;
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

  /** A field of additive shares modulo 2^bits. A padded row holds zero. */
  public Int integer(Stored source, String field, Interval range, int bits) {
    Interval held = inputs.isPadded(source) && !range.isPoint() ? range.hull(Interval.ZERO) : range;
    return held.isPoint()
        ? Int.constant(context.circuit(), held.low())
        : Int.stored(context.circuit(), inputs.share(source, field), held, bits);
  }

  /** One bit of a field of shares under XOR. */
  public Bit bit(Stored source, String field, int index) {
    Circuit circuit = context.circuit();
    Wire shares = circuit.input(inputs.share(source, field));
    boolean alone = index < Flag.values().length;
    return Bit.of(
        circuit,
        alone
            ? circuit.bits(new Shift.BitAt(index), Holder.BOTH, shares)
            : circuit.slice(shares, index));
  }

  public Totals totals(Stored source) {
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
  public boolean isSecret(Expression expression) {
    return planner.isSecret(expression);
  }

  @Override
  public boolean isBinary(Expression expression) {
    return planner.isBinary(expression);
  }

  @Override
  public boolean isBinaryColumn(Expression expression) {
    return expression instanceof Attribute column
        && isSecret(column)
        && planner.secretOf(column).origin() == Secret.Origin.BINARY_COLUMN;
  }

  @Override
  public List<BigInteger> categories(Expression expression) {
    return expression instanceof Attribute column && isSecret(column)
        ? planner.secretOf(column).categories()
        : List.of();
  }

  @Override
  public List<Object> distinct(Expression expression, int most) {
    return inputs.distinct(expression, most);
  }

  @Override
  public Value secretValue(Attribute column) {
    Value value = secrets.get(column.exprId());
    if (value == null) {
      value = planner.secretOf(column).read().apply(this);
      secrets.put(column.exprId(), value);
    }
    return value;
  }

  @Override
  public Value publicValue(Expression expression, Doubles doubles) {
    if (expression.references().isEmpty()) {
      Object value =
          expression instanceof Literal literal
              ? literal.value()
              : evaluate(List.of(expression)).get(0);
      return PlainValues.constant(context, value, expression.dataType(), doubles);
    }
    Circuit circuit = context.circuit();
    Inputs.Operand operand = inputs.operand(expression, doubles);
    PublicField field = operand.field();
    Int held = Int.inClear(circuit, operand.name(), field.range(), field.bits());
    return PlainValues.flagged(
        Fixed.exact(context, held, field.scale()),
        expression.dataType(),
        flag -> {
          Wire flags = circuit.input(Flag.fieldOf(operand.name()));
          Wire own = circuit.bits(new Shift.BitAt(flag.position()), Holder.ONE, flags);
          return field.canBe(flag) ? Bit.of(circuit, own) : Bit.FALSE;
        });
  }

  @Override
  public List<@Nullable Object> evaluate(List<Expression> constants) {
    return planner.evaluate(constants);
  }
}
