package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.aggregate.Levels;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.real.Accuracy;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Rounding;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Trees;
import java.time.ZoneOffset;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.TimeZoneAwareExpression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/** One expression being lowered, whose arguments are lowered when they are asked for. */
record Call(ExpressionCompiler compiler, Expression expression) {
  Context context() {
    return compiler.context();
  }

  List<Expression> arguments() {
    return Trees.list(expression.children());
  }

  Value value(int index) {
    return compiler.argument(expression, arguments().get(index));
  }

  List<Value> values() {
    return arguments().stream().map(each -> compiler.argument(expression, each)).toList();
  }

  /** Of a public argument only that is asked, so it may have any type. */
  Bit anyNull() {
    return Bit.any(
        arguments().stream()
            .map(each -> ((Truth) compiler.lower(new IsNull(each))).isTrue())
            .toList());
  }

  Num num(int index) {
    return asNumber(value(index));
  }

  List<Num> nums() {
    return values().stream().map(this::asNumber).toList();
  }

  /** A value that can be ordered: false comes before true, and texts only compare for equality. */
  private Num asNumber(Value value) {
    if (value instanceof Truth truth) {
      return Casts.toNumber(context(), truth);
    }
    if (value instanceof Num number) {
      return number;
    }
    throw new Unsupported(
        expression,
        "Secret text can be tested with =, <> and IN. For more, share it with --category.");
  }

  Truth truth(int index) {
    return (Truth) value(index);
  }

  /** An argument that divides the rows into a few groups. */
  Levels levels(int index) {
    Expression argument = arguments().get(index);
    Domain domain =
        compiler
            .domain(
                compiler
                    .place(argument)
                    .<Expression>map(ExpressionCompiler.Place::number)
                    .orElse(argument))
            .filter(found -> found.values().size() <= Levels.MAX_LEVELS + 1)
            .orElseThrow(
                () ->
                    new Unsupported(
                        expression,
                        ("Its groups must come from a public list of at most %d values: ask the owner to share %s with"
                                + " --category, or group it with CASE or floor.")
                            .formatted(Levels.MAX_LEVELS, Trees.sql(argument))));
    return domain.levels();
  }

  DataType type(int index) {
    return arguments().get(index).dataType();
  }

  /** An argument that must be a whole number known beforehand. */
  int constantInt(int index) {
    Num number = num(index);
    if (!number.real().isConstant() || !number.isNull().isFalse()) {
      throw notConstant(index);
    }
    return Rounding.floor(number.real(), Accuracy.NONE).range().low().intValueExact();
  }

  /** An argument that must be known beforehand, as Catalyst holds it. */
  @Nullable Object constant(int index) {
    Expression argument = arguments().get(index);
    if (!argument.references().isEmpty()) {
      throw notConstant(index);
    }
    return compiler.evaluate(argument);
  }

  /** The name of a unit, or a pattern. NULL is the empty text, which names no unit. */
  String constantText(int index) {
    Object text = constant(index);
    return text == null ? "" : text.toString();
  }

  private Unsupported notConstant(int index) {
    return new Unsupported(expression, "Its argument " + (index + 1) + " must be a constant.");
  }

  /** This call, if the session's clock is UTC's, which is never put forward or back. */
  Call inUtc() {
    if (!((TimeZoneAwareExpression) expression).zoneId().normalized().equals(ZoneOffset.UTC)) {
      throw Unsupported.outsideUtc(expression);
    }
    return this;
  }

  /** The same, but only if it takes or gives a TIMESTAMP. A TIMESTAMP_NTZ has no zone. */
  Call inUtcIfZoned() {
    boolean zoned =
        expression.dataType() instanceof TimestampType
            || arguments().stream().anyMatch(each -> each.dataType() instanceof TimestampType);
    return zoned ? inUtc() : this;
  }

  /** A result for which Spark would fail if it overflowed. A circuit cannot fail on one row. */
  Num withinType(Num result) {
    DataType type = expression.dataType();
    if (!result.isFinite().isTrue()
        || result.real().log2Max() > Byte.SIZE * type.defaultSize() - 1) {
      throw new Unsupported(
          expression,
          "Over the bounds of its columns, it could pass the end of the type "
              + type.sql()
              + ". Cast its number to a smaller type, or ask the owner for a narrower --range.");
    }
    return result;
  }

  Unsupported unsupported() {
    return new Unsupported(expression);
  }
}
