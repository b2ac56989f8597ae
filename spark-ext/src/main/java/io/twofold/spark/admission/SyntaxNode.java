package io.twofold.spark.admission;

import java.util.List;

/** A node of a statement that Spark has parsed, and has not yet analysed or run. */
public interface SyntaxNode {
  /** The name of Spark's class for it. */
  String kind();

  /**
   * Whether it is an operator or a literal that Spark's grammar made. Such a node computes a value
   * from its children, and names no function, table or class.
   */
  boolean isOperator();

  /** Every node that it holds: inputs, expressions, subqueries and definitions. */
  List<SyntaxNode> children();

  /** The texts in one of its properties, in order. A map gives each key and then its value. */
  List<String> texts(String property);
}
