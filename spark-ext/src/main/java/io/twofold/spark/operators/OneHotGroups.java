package io.twofold.spark.operators;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.bits.Bit;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.operators.expression.Domain;
import io.twofold.spark.operators.expression.ExpressionCompiler;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Every combination of the values that the secret keys can have, each called a cell. Each row is
 * tested against each cell, so no party learns which a row is in, or which are empty.
 *
 * @param keys for each cell, the value of each key
 * @param bits for each cell, whether the row is in it; none where there is no secret key
 */
record OneHotGroups(List<List<Literal>> keys, List<Bit> bits) {
  /** The most cells that all public groups may have together. */
  static final long MOST_GROUPS = 1 << 22;

  static OneHotGroups of(ExpressionCompiler compiler, List<Expr> keys, long publicGroups) {
    OneHotGroups cells = new OneHotGroups(List.of(List.of()), List.of(Bit.TRUE));
    for (Expr key : keys) {
      Domain domain = compiler.domain(key).orElseThrow(() -> unlisted(key));
      long count = (long) cells.count() * domain.values().size();
      if (count > Domain.LIMIT || count * publicGroups > MOST_GROUPS) {
        throw new Refusal(
            ("Grouping by %s would make %d secret groups in each of %d public ones, and the limits are %d"
                    + " in one and %d in all.")
                .formatted(
                    String.join(", ", keys.stream().map(Expr::sql).toList()),
                    count,
                    publicGroups,
                    Domain.LIMIT,
                    MOST_GROUPS),
            "Use fewer or coarser keys, or ask the owner to share a key with --category or a narrower --range.");
      }
      cells = cells.times(domain);
    }
    return keys.isEmpty() ? new OneHotGroups(cells.keys, List.of()) : cells;
  }

  int count() {
    return keys.size();
  }

  private OneHotGroups times(Domain domain) {
    OneHotGroups finer = new OneHotGroups(new ArrayList<>(), new ArrayList<>());
    for (int cell = 0; cell < count(); cell++) {
      for (int i = 0; i < domain.values().size(); i++) {
        finer.keys.add(
            Stream.concat(keys.get(cell).stream(), Stream.of(domain.values().get(i))).toList());
        finer.bits.add(bits.get(cell).and(domain.bits().get(i)));
      }
    }
    return finer;
  }

  private static Refusal unlisted(Expr key) {
    return new Refusal(
        "GROUP BY and DISTINCT need a public list of at most %d values, and the secret %s has none."
            .formatted(Domain.LIMIT, key.sql()),
        "Group by a coarser expression, such as floor(x / 10); or ask the owner to share the column with"
            + " --category or a narrower --range, or an identifier with --pseudonym.");
  }
}
