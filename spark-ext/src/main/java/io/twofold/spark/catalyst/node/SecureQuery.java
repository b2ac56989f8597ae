package io.twofold.spark.catalyst.node;

import io.twofold.spark.catalyst.Trees;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A whole query as a leaf, so that Spark's optimizer neither rewrites it nor scans its tables. */
final class SecureQuery extends LogicalPlan {
  private final LogicalPlan query;

  SecureQuery(LogicalPlan query) {
    this.query = query;
  }

  LogicalPlan query() {
    return query;
  }

  @Override
  public Seq<Attribute> output() {
    return query.output();
  }

  @Override
  public Seq<LogicalPlan> children() {
    return Trees.seq(List.of());
  }

  @Override
  public LogicalPlan withNewChildrenInternal(IndexedSeq<LogicalPlan> children) {
    return this;
  }

  @Override
  public LogicalPlan clone() {
    return new SecureQuery(query);
  }

  @Override
  public LogicalPlan makeCopy(Object[] elements) {
    return new SecureQuery(query);
  }

  @Override
  public int productArity() {
    return 0;
  }

  @Override
  public Object productElement(int index) {
    throw new IndexOutOfBoundsException(index);
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof SecureQuery;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SecureQuery secure && query.equals(secure.query);
  }

  @Override
  public int hashCode() {
    return query.hashCode();
  }
}
