package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Saturated;
import io.twofold.protocols.sql.Blur;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Parts;
import io.twofold.protocols.sql.Text;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.Leaves.Doubles;
import java.math.BigInteger;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.ArrayPosition;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Ceil;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Floor;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.RuntimeReplaceable;
import org.apache.spark.sql.catalyst.expressions.Unevaluable;
import org.apache.spark.sql.catalyst.expressions.With;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.IntegralType;
import org.jspecify.annotations.Nullable;

/** Lowers the expressions of one circuit. It fails closed: what no registry lists is refused. */
public final class ExpressionCompiler {
  private final Leaves leaves;
  private final IdentityHashMap<Expression, Value> lowered = new IdentityHashMap<>();

  public ExpressionCompiler(Leaves leaves) {
    this.leaves = leaves;
  }

  public Context context() {
    return leaves.context();
  }

  public Value value(Expression expression) {
    try {
      return lower(expression);
    } catch (Unsupported unsupported) {
      throw unsupported.refusal();
    }
  }

  /** Where a condition is true, and neither false nor NULL. */
  public Bit holds(Expression condition) {
    return ((Truth) value(condition)).isTrue();
  }

  /** Asks for an aggregate's sums, and returns how it is finished from them. */
  public Aggregate aggregate(AggregateExpression call, Summation rows) {
    Bit wanted = holds(call.filter().getOrElse(() -> Trees.TRUE));
    try {
      return AggregateFunctions.lower(this, call.aggregateFunction(), rows, wanted);
    } catch (Unsupported unsupported) {
      throw unsupported.refusal();
    }
  }

  public Optional<Domain> domain(Expression expression) {
    return Domain.of(value(expression), expression, leaves.categories(expression))
        .or(() -> domainOfFunction(expression));
  }

  /**
   * The few values of a date, a timestamp or a FLOAT can lie far apart, so those of a function are
   * found from its argument's. Other types are not, since Spark's arithmetic on them is not exact.
   */
  private Optional<Domain> domainOfFunction(Expression expression) {
    DataType type = expression.dataType();
    if (!(type instanceof DateType || PlainValues.isTimestamp(type) || type instanceof FloatType)) {
      return Optional.empty();
    }
    if (expression instanceof RuntimeReplaceable replaceable) {
      return domain(replaceable.replacement());
    }
    return onlyVariable(expression)
        .flatMap(
            argument ->
                domain(argument)
                    .map(given -> given.map(evaluate(expression, argument, given), type)));
  }

  /**
   * A public value's place among those that it takes.
   *
   * @param number from 1, and NULL where the value is
   */
  record Place(Expression number, List<Object> values) {}

  Optional<Place> place(Expression expression) {
    List<Object> values =
        leaves.isSecret(expression) ? List.of() : leaves.distinct(expression, Domain.LIMIT);
    Literal list =
        new Literal(new GenericArrayData(values.toArray()), ArrayType.apply(expression.dataType()));
    return values.isEmpty()
        ? Optional.empty()
        : Optional.of(new Place(new ArrayPosition(list, expression), values));
  }

  /** The value in a form that can be put in order, if it has one: a public text gets a list. */
  public Value orderable(Expression expression) {
    Optional<Place> place =
        PlainValues.isText(expression.dataType()) ? place(expression) : Optional.empty();
    if (place.isEmpty()) {
      return value(expression);
    }
    Num number = (Num) value(place.get().number);
    List<BigInteger> list =
        place.get().values.stream()
            .map(text -> PlainValues.exact(text, Doubles.AS_WRITTEN).toBigInteger())
            .toList();
    return new Text(number.real().toFixed().held().plus(-1), number.isNull(), list);
  }

  /** A public double beside a binary column is binary too, so that equal doubles stay equal. */
  Value argument(Expression parent, Expression child) {
    boolean publicDouble = PlainValues.isFloating(child.dataType()) && !leaves.isSecret(child);
    Value value =
        publicDouble && leaves.isBinary(parent)
            ? leaves.publicValue(child, Doubles.BINARY)
            : lower(child);
    if (value instanceof Parts && child.dataType() instanceof DoubleType) {
      throw new Unsupported(
          parent,
          "A p-value is derived at reveal, so it can only be selected. Use the test's statistic.");
    }
    return value instanceof Num number && judgesRounded(parent)
        ? number.blurred(Blur.NEAREST)
        : value;
  }

  /**
   * Whether it compares, or cuts to an integer, a value that plain Spark would first have rounded
   * to a double. On binary doubles, exact arithmetic would put 0.3 * 10 below 3.
   */
  private boolean judgesRounded(Expression parent) {
    boolean judges =
        parent instanceof BinaryComparison
            || parent instanceof In
            || parent instanceof Floor
            || parent instanceof Ceil
            || (parent instanceof Cast && parent.dataType() instanceof IntegralType);
    return judges
        && parent
            .children()
            .exists(child -> PlainValues.isFloating(child.dataType()) && leaves.isBinary(child))
        && parent
            .children()
            .exists(child -> leaves.isSecret(child) && !leaves.isBinaryColumn(child));
  }

  boolean isBinary(Expression expression) {
    return leaves.isBinary(expression);
  }

  Value lower(Expression expression) {
    Value value = lowered.get(expression);
    if (value == null) {
      value = leaves.isSecret(expression) ? lowerSecret(expression) : lowerPublic(expression);
      lowered.put(expression, value);
    }
    return value;
  }

  /** Public arithmetic is exact too, so that it neither overflows nor rounds beside a secret. */
  private Value lowerPublic(Expression expression) {
    if (!PlainValues.isSupported(expression.dataType())) {
      if (expression instanceof Literal literal && literal.value() == null) {
        return Truth.of(Bit.FALSE, Bit.TRUE);
      }
      throw new Unsupported(
          expression, "Its type is " + expression.dataType().sql() + "; cast it to STRING.");
    }
    if (ScalarFunctions.isExactArithmetic(expression)) {
      return call(expression);
    }
    Value value = leaves.publicValue(expression, Doubles.AS_WRITTEN);
    boolean rounded =
        expression.dataType() instanceof DoubleType && !expression.children().isEmpty();
    return rounded ? ((Num) value).blurred(Blur.ROUNDED) : value;
  }

  private Value lowerSecret(Expression expression) {
    if (expression instanceof Attribute column) {
      return leaves.secretValue(column);
    }
    if (expression instanceof With with) {
      return lower(Trees.inlined(with));
    }
    try {
      return callOrLookUp(expression);
    } catch (Unsupported unsupported) {
      throw unsupported.leaving(expression);
    }
  }

  private Value callOrLookUp(Expression expression) {
    try {
      return call(expression);
    } catch (Unsupported unsupported) {
      return throughPublicList(expression).orElseThrow(() -> unsupported);
    }
  }

  private Value call(Expression expression) {
    Optional<ScalarFunctions.Lowering> known = ScalarFunctions.find(expression);
    if (known.isPresent()) {
      Value value = known.get().apply(new Call(this, expression));
      return ScalarFunctions.roundsToFloat(expression)
          ? Casts.toFloat((Num) value)
          : conform(value, expression.dataType());
    }
    if (!(expression instanceof RuntimeReplaceable replaceable)) {
      throw new Unsupported(expression);
    }
    try {
      return lower(replaceable.replacement());
    } catch (Unsupported unsupported) {
      throw unsupported.within(expression);
    }
  }

  /** A double overflows and underflows, and a decimal is rounded to the scale of its type. */
  public static Value conform(Value value, DataType type) {
    if (!(value instanceof Num number)) {
      return value;
    }
    if (type instanceof DecimalType decimal) {
      return Casts.round(number, decimal.scale());
    }
    if (PlainValues.isFloating(type)) {
      return number.saturate(
          type instanceof FloatType ? Saturated.Format.FLOAT : Saturated.Format.DOUBLE);
    }
    return number;
  }

  /**
   * Any function of one secret that has few possible values: plain Spark evaluates it on each, and
   * the circuit looks the answer up.
   */
  private Optional<Value> throughPublicList(Expression expression) {
    return onlyVariable(expression)
        .flatMap(
            secret ->
                Domain.of(lower(secret), secret, leaves.categories(secret))
                    .or(() -> domainOfFunction(secret))
                    .map(domain -> lookUp(expression, secret, domain)));
  }

  /** The one argument that reads a column, if plain Spark can evaluate the rest. */
  private static Optional<Expression> onlyVariable(Expression expression) {
    List<Expression> open =
        Trees.<Expression>list(expression.children()).stream()
            .filter(child -> !child.references().isEmpty())
            .distinct()
            .toList();
    return open.size() == 1
            && PlainValues.isSupported(expression.dataType())
            && PlainValues.isSupported(open.get(0).dataType())
            && !(expression instanceof Unevaluable)
        ? Optional.of(open.get(0))
        : Optional.empty();
  }

  /** A function's value, where one argument has a value of the domain and the rest are constant. */
  Value lookUp(Expression function, Expression argument, Domain domain) {
    return domain.lookUp(context(), evaluate(function, argument, domain), function.dataType());
  }

  private List<@Nullable Object> evaluate(Expression function, Expression argument, Domain domain) {
    return leaves.evaluate(
        domain.values().stream()
            .map(value -> Trees.mapChildren(function, c -> c.equals(argument) ? value : c))
            .toList());
  }

  @Nullable Object evaluate(Expression constant) {
    return constant instanceof Literal literal
        ? literal.value()
        : leaves.evaluate(List.of(constant)).get(0);
  }
}
