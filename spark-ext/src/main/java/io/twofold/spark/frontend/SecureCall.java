package io.twofold.spark.frontend;

import io.twofold.spark.shim.Nodes;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;

/** A call of a {@link SecureFunction}. On plain values it evaluates as Spark's own expressions. */
final class SecureCall extends Nodes.Scalar {
  private static final long serialVersionUID = 1L;

  private final SecureFunction function;
  private final Expression plain;

  SecureCall(SecureFunction function, List<Expression> arguments) {
    super(arguments);
    this.function = function;
    this.plain = function.plain(arguments);
  }

  SecureFunction function() {
    return function;
  }

  Expression plain() {
    return plain;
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
  protected Expression withArguments(List<Expression> others) {
    return new SecureCall(function, others);
  }
}
