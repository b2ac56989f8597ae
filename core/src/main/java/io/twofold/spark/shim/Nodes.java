package io.twofold.spark.shim;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/**
 * Bases for Catalyst nodes that are written in Java. They supply what a Scala case class would.
 * Each has withNewChildrenInternal twice, since its parameter has another type under Scala 2.12.
 */
@SuppressWarnings("MissingOverride")
public final class Nodes {
  private Nodes() {}

  /** A logical plan with no children. It equals itself alone. */
  public abstract static class Leaf extends LogicalPlan {
    protected abstract LogicalPlan copy();

    public Seq<LogicalPlan> children() {
      return Scala.emptySeq();
    }

    public LogicalPlan withNewChildrenInternal(IndexedSeq<LogicalPlan> none) {
      return this;
    }

    public LogicalPlan withNewChildrenInternal(scala.collection.IndexedSeq<LogicalPlan> none) {
      return this;
    }

    public LogicalPlan clone() {
      return copy();
    }

    public LogicalPlan makeCopy(Object[] elements) {
      return copy();
    }

    public int productArity() {
      return 0;
    }

    public Object productElement(int index) {
      throw new IndexOutOfBoundsException(index);
    }

    public boolean canEqual(Object other) {
      return this == other;
    }
  }

  /** A physical plan that stays at the driver. It equals itself alone. */
  public abstract static class Physical extends SparkPlan {
    private static final long serialVersionUID = 1L;

    private final transient List<SparkPlan> inputs;

    protected Physical(List<SparkPlan> inputs) {
      this.inputs = inputs;
    }

    protected abstract SparkPlan withChildren(List<SparkPlan> children);

    public Seq<SparkPlan> children() {
      return Scala.seq(inputs);
    }

    public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
      return withChildren(Scala.list(children));
    }

    public SparkPlan withNewChildrenInternal(scala.collection.IndexedSeq<SparkPlan> children) {
      return withChildren(Scala.list(children));
    }

    public SparkPlan clone() {
      return this;
    }

    public SparkPlan makeCopy(Object[] elements) {
      return withChildren(inputs);
    }

    public int productArity() {
      return 0;
    }

    public Object productElement(int index) {
      throw new IndexOutOfBoundsException(index);
    }

    public boolean canEqual(Object other) {
      return this == other;
    }
  }

  /** A call of a scalar function. It equals a call of the same name on equal arguments. */
  public abstract static class Scalar extends Expression implements Serializable {
    private static final long serialVersionUID = 1L;

    private final ArrayList<Expression> arguments;

    protected Scalar(List<Expression> arguments) {
      this.arguments = new ArrayList<>(arguments);
    }

    protected abstract Expression withArguments(List<Expression> others);

    public Seq<Expression> children() {
      return Scala.seq(arguments);
    }

    public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
      return withArguments(Scala.list(children));
    }

    public Expression withNewChildrenInternal(scala.collection.IndexedSeq<Expression> children) {
      return withArguments(Scala.list(children));
    }

    public Expression makeCopy(Object[] elements) {
      return withArguments(arguments);
    }

    public int productArity() {
      return 2;
    }

    public Object productElement(int index) {
      return index == 0 ? prettyName() : children();
    }

    public boolean canEqual(Object other) {
      return other instanceof Scalar;
    }

    public boolean equals(@Nullable Object other) {
      return other instanceof Scalar && CaseClasses.parts(this).equals(CaseClasses.parts(other));
    }

    public int hashCode() {
      return CaseClasses.parts(this).hashCode();
    }
  }

  /** The same for an aggregate function. */
  public abstract static class Aggregate extends DeclarativeAggregate {
    private static final long serialVersionUID = 1L;

    private final ArrayList<Expression> arguments;

    protected Aggregate(List<Expression> arguments) {
      this.arguments = new ArrayList<>(arguments);
    }

    protected abstract Expression withArguments(List<Expression> others);

    public Seq<Expression> children() {
      return Scala.seq(arguments);
    }

    public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
      return withArguments(Scala.list(children));
    }

    public Expression withNewChildrenInternal(scala.collection.IndexedSeq<Expression> children) {
      return withArguments(Scala.list(children));
    }

    public Expression makeCopy(Object[] elements) {
      return withArguments(arguments);
    }

    public int productArity() {
      return 2;
    }

    public Object productElement(int index) {
      return index == 0 ? prettyName() : children();
    }

    public boolean canEqual(Object other) {
      return other instanceof Aggregate;
    }

    public boolean equals(@Nullable Object other) {
      return other instanceof Aggregate && CaseClasses.parts(this).equals(CaseClasses.parts(other));
    }

    public int hashCode() {
      return CaseClasses.parts(this).hashCode();
    }
  }
}
