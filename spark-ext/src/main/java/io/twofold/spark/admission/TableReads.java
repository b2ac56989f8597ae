package io.twofold.spark.admission;

import io.twofold.protocols.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Counts how often a statement reads a table once its views and WITH clauses are written out.
 * Spark's analysis writes them out, so forty short clauses that each read the last twice never end.
 */
final class TableReads {
  private static final long MOST = 4096;

  private final Map<String, Long> ofViews = new HashMap<>();

  void requireFew(SyntaxNode statement) {
    long reads = count(statement, ofViews);
    if (statement.kind().equals("CreateViewCommand")) {
      ofViews.put(lowerCase(statement.texts("name").get(0)), reads);
    }
  }

  private static long count(SyntaxNode node, Map<String, Long> defined) {
    List<SyntaxNode> children = node.children();
    long reads = 0;
    if (node.kind().equals("UnresolvedWith")) {
      Map<String, Long> inner = new HashMap<>(defined);
      for (SyntaxNode clause : children.subList(1, children.size())) {
        inner.put(lowerCase(clause.texts("identifier").get(0)), count(clause, inner));
      }
      return count(children.get(0), inner);
    }
    if (node.kind().equals("UnresolvedRelation")) {
      List<String> name = node.texts("multipartIdentifier");
      reads = Math.max(1, defined.getOrDefault(lowerCase(name.get(name.size() - 1)), 1L));
    }
    for (SyntaxNode child : children) {
      reads += count(child, defined);
    }
    if (reads > MOST) {
      throw new Refusal(
          "Written out, with its views and WITH clauses, the query reads more than %d tables."
              .formatted(MOST),
          "Use each view or WITH clause fewer times, or split the query.");
    }
    return reads;
  }

  private static String lowerCase(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
