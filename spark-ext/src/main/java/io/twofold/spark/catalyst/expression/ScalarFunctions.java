package io.twofold.spark.catalyst.expression;

import static java.util.Map.entry;

import io.twofold.protocols.sql.Angles;
import io.twofold.protocols.sql.Blur;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Comparison;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Secrecy;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.expressions.Abs;
import org.apache.spark.sql.catalyst.expressions.Acos;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Asin;
import org.apache.spark.sql.catalyst.expressions.Atan;
import org.apache.spark.sql.catalyst.expressions.Atan2;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Cbrt;
import org.apache.spark.sql.catalyst.expressions.Ceil;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Cos;
import org.apache.spark.sql.catalyst.expressions.Cosh;
import org.apache.spark.sql.catalyst.expressions.Cot;
import org.apache.spark.sql.catalyst.expressions.Csc;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Exp;
import org.apache.spark.sql.catalyst.expressions.Expm1;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Floor;
import org.apache.spark.sql.catalyst.expressions.GetArrayItem;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Greatest;
import org.apache.spark.sql.catalyst.expressions.Hypot;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.IntegralDivide;
import org.apache.spark.sql.catalyst.expressions.IsNaN;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Least;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Log;
import org.apache.spark.sql.catalyst.expressions.Log10;
import org.apache.spark.sql.catalyst.expressions.Log1p;
import org.apache.spark.sql.catalyst.expressions.Log2;
import org.apache.spark.sql.catalyst.expressions.Logarithm;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.NaNvl;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.Pmod;
import org.apache.spark.sql.catalyst.expressions.Pow;
import org.apache.spark.sql.catalyst.expressions.Remainder;
import org.apache.spark.sql.catalyst.expressions.Round;
import org.apache.spark.sql.catalyst.expressions.Sec;
import org.apache.spark.sql.catalyst.expressions.Signum;
import org.apache.spark.sql.catalyst.expressions.Sin;
import org.apache.spark.sql.catalyst.expressions.Sinh;
import org.apache.spark.sql.catalyst.expressions.Sqrt;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.Tan;
import org.apache.spark.sql.catalyst.expressions.Tanh;
import org.apache.spark.sql.catalyst.expressions.ToDegrees;
import org.apache.spark.sql.catalyst.expressions.ToPrettyString;
import org.apache.spark.sql.catalyst.expressions.ToRadians;
import org.apache.spark.sql.catalyst.expressions.UnaryMinus;
import org.apache.spark.sql.catalyst.expressions.UnaryPositive;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.NumericType;

/** The registry of Spark's scalar expressions that run on secrets. */
final class ScalarFunctions {
  /** How one kind of expression becomes protocols. */
  @FunctionalInterface
  interface Lowering {
    Value apply(Call call);
  }

  private static final Map<Class<?>, Lowering> EXACT_ARITHMETIC =
      Map.ofEntries(
          two(Add.class, Operators::add),
          two(Subtract.class, Operators::subtract),
          two(Multiply.class, Operators::multiply),
          two(Divide.class, Operators::divide),
          two(IntegralDivide.class, Operators::wholeQuotient),
          two(Remainder.class, Operators::remainder),
          any(Pmod.class, ScalarFunctions::pmod),
          one(UnaryMinus.class, Num::negate),
          one(Abs.class, Num::abs),
          any(Floor.class, call -> Casts.floor(withinLong(call))),
          any(Ceil.class, call -> Casts.ceil(withinLong(call))),
          any(Round.class, ScalarFunctions::round),
          any(Cast.class, Conversions::cast));

  private static final Map<Class<?>, Lowering> OTHERS =
      Map.ofEntries(
          one(UnaryPositive.class, x -> x),
          one(Signum.class, Operators::sign),
          one(Exp.class, Exponentials::exp),
          one(Expm1.class, Exponentials::expm1),
          one(Log.class, Exponentials::ln),
          one(Log2.class, Exponentials::log2),
          one(Log10.class, Exponentials::log10),
          one(Log1p.class, Exponentials::log1p),
          two(Logarithm.class, Exponentials::log),
          one(Sqrt.class, Exponentials::sqrt),
          one(Cbrt.class, Exponentials::cbrt),
          two(Pow.class, Exponentials::pow),
          two(Hypot.class, Exponentials::hypot),
          one(Sinh.class, Exponentials::sinh),
          one(Cosh.class, Exponentials::cosh),
          one(Tanh.class, Exponentials::tanh),
          one(Sin.class, Angles::sin),
          one(Cos.class, Angles::cos),
          one(Tan.class, Angles::tan),
          one(Cot.class, Angles::cot),
          one(Sec.class, Angles::sec),
          one(Csc.class, Angles::csc),
          one(Asin.class, Angles::asin),
          one(Acos.class, Angles::acos),
          one(Atan.class, Angles::atan),
          two(Atan2.class, Angles::atan2),
          one(ToDegrees.class, Angles::degrees),
          one(ToRadians.class, Angles::radians),
          any(Least.class, call -> Logic.extreme(call, Comparison::least)),
          any(Greatest.class, call -> Logic.extreme(call, Comparison::greatest)),
          any(EqualTo.class, call -> Value.equal(call.value(0), call.value(1))),
          any(EqualNullSafe.class, Logic::notDistinct),
          any(LessThan.class, call -> Logic.less(call.num(0), call.num(1))),
          any(GreaterThan.class, call -> Logic.less(call.num(1), call.num(0))),
          any(LessThanOrEqual.class, call -> Logic.less(call.num(1), call.num(0)).not()),
          any(GreaterThanOrEqual.class, call -> Logic.less(call.num(0), call.num(1)).not()),
          any(In.class, Logic::in),
          any(And.class, call -> call.truth(0).and(call.truth(1))),
          any(Or.class, call -> call.truth(0).or(call.truth(1))),
          any(Not.class, call -> call.truth(0).not()),
          any(IsNull.class, call -> Truth.of(call.value(0).isNull())),
          any(IsNotNull.class, call -> Truth.of(call.value(0).isNull().not())),
          any(IsNaN.class, call -> Truth.of(call.num(0).nan().andNot(call.num(0).isNull()))),
          any(NaNvl.class, Logic::unlessNan),
          any(If.class, Logic::firstThatHolds),
          any(CaseWhen.class, Logic::firstThatHolds),
          any(Coalesce.class, Logic::coalesce),
          any(GetStructField.class, Logic::field),
          any(GetArrayItem.class, Logic::element),
          any(SecureCall.class, call -> ((SecureCall) call.expression()).function().lower(call)),
          any(ToPrettyString.class, ScalarFunctions::refuseToShow));

  private ScalarFunctions() {}

  static Optional<Lowering> find(Expression expression) {
    Class<?> kind = expression.getClass();
    return Optional.ofNullable(EXACT_ARITHMETIC.getOrDefault(kind, OTHERS.get(kind)))
        .or(() -> Optional.ofNullable(DateFunctions.KNOWN.get(kind)));
  }

  /** Whether Spark rounds its result to a FLOAT. The other functions of FLOATs need no rounding. */
  static boolean roundsToFloat(Expression expression) {
    return expression.dataType() instanceof FloatType
        && (expression instanceof Add
            || expression instanceof Subtract
            || expression instanceof Multiply
            || expression instanceof Round);
  }

  /** Whether it is arithmetic on numbers, which has an exact value whatever is public in it. */
  static boolean isExactArithmetic(Expression expression) {
    return EXACT_ARITHMETIC.containsKey(expression.getClass())
        && expression.dataType() instanceof NumericType
        && expression.children().forall(child -> child.dataType() instanceof NumericType)
        && !(expression instanceof Cast cast && cast.isTryCast());
  }

  /** The floor of a double is a BIGINT, and stops at that type's ends. */
  private static Num withinLong(Call call) {
    return PlainValues.isFloating(call.type(0))
        ? Casts.clampToBits(call.num(0), Long.SIZE)
        : call.num(0);
  }

  /** Spark rounds the shortest decimal of a double, which may lie just above its binary value. */
  private static Value round(Call call) {
    boolean binary = call.compiler().isBinary(call.expression());
    int places = Math.max(-400, Math.min(400, call.constantInt(1)));
    return Casts.round(call.num(0).blurred(binary ? Blur.ROUNDED : Blur.NONE), places);
  }

  private static Value pmod(Call call) {
    return call.type(0) instanceof FloatType
        ? Casts.positiveFloatRemainder(call.num(0), call.num(1))
        : Operators.positiveRemainder(call.num(0), call.num(1));
  }

  private static Value refuseToShow(Call call) {
    throw Secrecy.cannotShow();
  }

  static Map.Entry<Class<?>, Lowering> one(Class<?> kind, UnaryOperator<Num> function) {
    return entry(kind, call -> function.apply(call.num(0)));
  }

  static Map.Entry<Class<?>, Lowering> two(Class<?> kind, BinaryOperator<Num> function) {
    return entry(kind, call -> function.apply(call.num(0), call.num(1)));
  }

  static Map.Entry<Class<?>, Lowering> any(Class<?> kind, Lowering lowering) {
    return entry(kind, lowering);
  }
}
