package io.twofold.spark.catalyst.expression;

import io.twofold.spark.catalyst.Secrecy;
import io.twofold.spark.catalyst.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A call of a {@link SecureAggregate}. Only a secure plan computes it, so it has no buffer. */
public final class SecureAggregateCall extends DeclarativeAggregate {
  private static final long serialVersionUID = 1L;

  private final SecureAggregate function;
  private final ArrayList<Expression> arguments;

  SecureAggregateCall(SecureAggregate function, List<Expression> arguments) {
    this.function = function;
    this.arguments = new ArrayList<>(arguments);
  }

  /** The arguments that divide the rows into the groups that a test compares; else none. */
  public static List<Expression> groupsOf(AggregateExpression call) {
    return call.aggregateFunction() instanceof SecureAggregateCall secure
        ? secure.arguments.stream().skip(secure.function.firstGroup()).toList()
        : List.of();
  }

  SecureAggregate function() {
    return function;
  }

  @Override
  public String prettyName() {
    return function.signature().name();
  }

  @Override
  public DataType dataType() {
    return function.type();
  }

  @Override
  public boolean nullable() {
    return true;
  }

  @Override
  public Seq<AttributeReference> aggBufferAttributes() {
    return Trees.seq(List.of());
  }

  @Override
  public Seq<Expression> initialValues() {
    throw Secrecy.cannotShow();
  }

  @Override
  public Seq<Expression> updateExpressions() {
    throw Secrecy.cannotShow();
  }

  @Override
  public Seq<Expression> mergeExpressions() {
    throw Secrecy.cannotShow();
  }

  @Override
  public Expression evaluateExpression() {
    throw Secrecy.cannotShow();
  }

  @Override
  public Seq<Expression> children() {
    return Trees.seq(arguments);
  }

  @Override
  public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
    return new SecureAggregateCall(function, Trees.list(children));
  }

  @Override
  public Expression makeCopy(Object[] elements) {
    return new SecureAggregateCall(function, arguments);
  }

  @Override
  public int productArity() {
    return 2;
  }

  @Override
  public Object productElement(int index) {
    return index == 0 ? function : children();
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof SecureAggregateCall;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SecureAggregateCall call
        && function == call.function
        && arguments.equals(call.arguments);
  }

  @Override
  public int hashCode() {
    return Objects.hash(function.name(), arguments);
  }
}
