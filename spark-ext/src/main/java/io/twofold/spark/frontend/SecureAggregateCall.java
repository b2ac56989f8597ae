package io.twofold.spark.frontend;

import io.twofold.spark.shim.Nodes;
import io.twofold.spark.shim.Scala;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import scala.collection.immutable.Seq;

/** A call of a {@link SecureAggregate}. Only a secure plan computes it, so it has no buffer. */
final class SecureAggregateCall extends Nodes.Aggregate {
  private static final long serialVersionUID = 1L;

  private final SecureAggregate function;

  SecureAggregateCall(SecureAggregate function, List<Expression> arguments) {
    super(arguments);
    this.function = function;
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
    return Scala.emptySeq();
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
  protected Expression withArguments(List<Expression> others) {
    return new SecureAggregateCall(function, others);
  }
}
