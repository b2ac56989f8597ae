package io.twofold.spark.admission;

import io.twofold.protocols.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;

/**
 * What is checked on a statement's text, since Spark's parser can take minutes on a hostile one.
 */
public final class SqlText {
  public static final int MAX_CHARS = 1 << 20;
  public static final int MAX_DEPTH = 2000;

  /** Each puts what stands beside it one level down, as in a + b + c or a chain of joins. */
  private static final Set<String> OPERATORS =
      Set.of(
          "+", "-", "*", "/", "%", "&", "|", "^", "~", "!", "<", ">", "=", ":", ".", "DIV", "NOT",
          "COLLATE");

  /** Spark builds a flat list or a balanced tree around these, so the count starts again. */
  private static final Set<String> SEPARATORS = Set.of(",", "AND", "OR", "WHEN", "THEN", "SELECT");

  private SqlText() {}

  /** The statements of a script, without the comments that stand between them. */
  public static List<String> split(String script) {
    List<String> statements = new ArrayList<>();
    SqlTokens tokens = new SqlTokens(script);
    int from = 0;
    boolean empty = true;
    while (tokens.next()) {
      if (!tokens.token().equals(";")) {
        empty = false;
        continue;
      }
      if (!empty) {
        statements.add(script.substring(from, tokens.start()).strip());
      }
      from = tokens.end();
      empty = true;
    }
    if (!empty) {
      statements.add(script.substring(from).strip());
    }
    return statements;
  }

  /** Refuses a statement that is too long, or whose brackets and operators nest too deeply. */
  public static void requireWithinLimits(String sql) {
    requireShort(sql.length());
    Deque<Integer> outer = new ArrayDeque<>();
    int depth = 0;
    int chain = 0;
    for (SqlTokens tokens = new SqlTokens(sql); tokens.next(); ) {
      String token = tokens.token();
      if (token.equals("(") || token.equals("[") || token.equals("CASE")) {
        outer.push(chain);
        depth += Math.max(chain, 1);
        chain = 0;
      } else if (token.equals(")") || token.equals("]") || token.equals("END")) {
        chain = outer.isEmpty() ? chain : outer.pop();
        depth = Math.max(0, depth - Math.max(chain, 1));
      } else if (SEPARATORS.contains(token)) {
        chain = 0;
      } else if (OPERATORS.contains(token) && !isDecimalPoint(sql, tokens)) {
        chain++;
      }
      // Twice the limit, since this only estimates the depth; the parsed tree is then measured.
      if (outer.size() > MAX_DEPTH || depth + chain > 2 * MAX_DEPTH) {
        throw tooDeep();
      }
    }
  }

  private static boolean isDecimalPoint(String sql, SqlTokens tokens) {
    return sql.charAt(tokens.start()) == '.'
        && tokens.end() < sql.length()
        && Character.isDigit(sql.charAt(tokens.end()));
  }

  static void requireShort(int length) {
    if (length > MAX_CHARS) {
      throw new Refusal(
          "A statement is longer than " + MAX_CHARS + " characters.",
          "Split it into several statements, or put its constants in a file and read that through a view.");
    }
  }

  public static Refusal tooDeep() {
    return new Refusal(
        "The statement is nested too deeply: the limit is " + MAX_DEPTH + " levels.",
        "Flatten it, or split it into several statements.");
  }
}
