package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Prefix;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Comparison;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Parts;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import java.util.List;
import java.util.function.BinaryOperator;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.types.BooleanType;

/** Predicates, conditionals and the parts of structs. Every branch is computed on every row. */
final class Logic {
  private Logic() {}

  static Truth less(Num a, Num b) {
    return Truth.of(Comparison.less(a, b), a.isNull().or(b.isNull()));
  }

  static Value notDistinct(Call call) {
    Value a = call.value(0);
    Value b = call.value(1);
    return Truth.of(Value.equal(a, b).isTrue().xor(a.isNull().and(b.isNull())));
  }

  static Value in(Call call) {
    List<Value> values = call.values();
    List<Truth> matches =
        values.stream().skip(1).map(candidate -> Value.equal(values.get(0), candidate)).toList();
    return matches.isEmpty() ? Truth.of(Bit.FALSE) : Prefix.reduce(matches, Truth::or);
  }

  static Value extreme(Call call, BinaryOperator<Num> better) {
    Num best = Prefix.reduce(call.nums(), better);
    return call.type(0) instanceof BooleanType ? Casts.toTruth(best) : best;
  }

  /** The arguments of IF and of CASE are pairs of a condition and a value, and perhaps an ELSE. */
  static Value firstThatHolds(Call call) {
    List<Value> values = call.values();
    boolean otherwise = values.size() % 2 == 1;
    Value result = values.get(values.size() - 1).nullWhere(Bit.of(!otherwise));
    for (int i = values.size() / 2 * 2 - 2; i >= 0; i -= 2) {
      result = Value.choose(((Truth) values.get(i)).isTrue(), values.get(i + 1), result);
    }
    return result;
  }

  static Value coalesce(Call call) {
    return Prefix.reduce(call.values(), Value::orElse);
  }

  static Value unlessNan(Call call) {
    Num first = call.num(0);
    return Value.choose(first.nan().andNot(first.isNull()), call.value(1), first);
  }

  static Value field(Call call) {
    return parts(call).part(((GetStructField) call.expression()).ordinal());
  }

  static Value element(Call call) {
    Parts array = parts(call);
    int index = call.constantInt(1);
    return index >= 0 && index < array.parts().size()
        ? array.part(index)
        : array.part(0).nullWhere(Bit.TRUE);
  }

  private static Parts parts(Call call) {
    if (call.value(0) instanceof Parts parts) {
      return parts;
    }
    throw call.unsupported();
  }
}
