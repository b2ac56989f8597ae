package io.twofold.spark.catalyst.expression;

import io.twofold.spark.catalyst.Trees;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A call of a {@link SecureFunction}. On plain values it evaluates as Spark's own expressions. */
final class SecureCall extends Expression implements Serializable {
  private static final long serialVersionUID = 1L;

  private final SecureFunction function;
  private final ArrayList<Expression> arguments;
  private final Expression plain;

  SecureCall(SecureFunction function, List<Expression> arguments) {
    this.function = function;
    this.arguments = new ArrayList<>(arguments);
    this.plain = function.plain(arguments);
  }

  SecureFunction function() {
    return function;
  }

  @Override
  public String prettyName() {
    return function.signature().name();
  }

  @Override
  public DataType dataType() {
    return plain.dataType();
  }

  @Override
  public boolean nullable() {
    return true;
  }

  @Override
  public boolean foldable() {
    return plain.foldable();
  }

  @Override
  public Object eval(InternalRow row) {
    return plain.eval(row);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    return plain.genCode(context);
  }

  @Override
  public Seq<Expression> children() {
    return Trees.seq(arguments);
  }

  @Override
  public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
    return new SecureCall(function, Trees.list(children));
  }

  @Override
  public Expression makeCopy(Object[] elements) {
    return new SecureCall(function, arguments);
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
    return other instanceof SecureCall;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SecureCall call
        && function == call.function
        && arguments.equals(call.arguments);
  }

  @Override
  public int hashCode() {
    return Objects.hash(function.name(), arguments);
  }
}
