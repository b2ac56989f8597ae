package io.twofold.spark.frontend;

import io.twofold.spark.admission.SyntaxNode;
import io.twofold.spark.shim.CaseClasses;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.trees.TreeNode;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * A node of Spark's parsed plan, read through its parameters so that nothing in it stays hidden.
 */
record ParsedNode(TreeNode<?> node) implements SyntaxNode {
  @Override
  public String kind() {
    return node.getClass().getSimpleName();
  }

  @Override
  public boolean isOperator() {
    return node instanceof Expression
        && node.getClass().getName().startsWith("org.apache.spark.sql.catalyst.expressions.");
  }

  @Override
  public List<SyntaxNode> children() {
    List<SyntaxNode> children = new ArrayList<>();
    CaseClasses.parts(node).forEach(part -> collectNodes(part, children));
    return children;
  }

  private static void collectNodes(Object value, List<SyntaxNode> nodes) {
    if (value instanceof TreeNode<?> child) {
      nodes.add(new ParsedNode(child));
    } else {
      CaseClasses.parts(value).forEach(part -> collectNodes(part, nodes));
    }
  }

  @Override
  public List<String> texts(String property) {
    return textsIn(CaseClasses.get(node, property)).toList();
  }

  private static Stream<String> textsIn(Object value) {
    if (value instanceof CaseInsensitiveStringMap map) {
      return map.entrySet().stream().flatMap(each -> Stream.of(each.getKey(), each.getValue()));
    }
    return value instanceof String || value instanceof UTF8String || value instanceof Boolean
        ? Stream.of(value.toString())
        : CaseClasses.parts(value).stream().flatMap(ParsedNode::textsIn);
  }
}
