package io.twofold.spark.admission;

import java.util.Locale;

/** Cuts SQL into words, quoted texts and signs, as far as the checks before parsing need it. */
final class SqlTokens {
  private final String text;
  private int start;
  private int end;

  SqlTokens(String text) {
    this.text = text;
  }

  /** Moves to the next token, past spaces and comments, and tells whether there is one. */
  boolean next() {
    for (start = end; start < text.length(); start = end) {
      end = endOfComment();
      if (end == start) {
        end = endOfToken();
        return true;
      }
    }
    return false;
  }

  /** The token, in upper case. */
  String token() {
    return text.substring(start, end).toUpperCase(Locale.ROOT);
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  /** Comments nest. A hint is no comment, since Spark parses what is in it. */
  private int endOfComment() {
    int at = start;
    if (Character.isWhitespace(text.charAt(at))) {
      return at + 1;
    }
    if (text.startsWith("--", at)) {
      while (at < text.length() && text.charAt(at) != '\n' && text.charAt(at) != '\r') {
        at += text.startsWith("\\\n", at) ? 2 : 1;
      }
    } else if (opensComment(at)) {
      int depth = 0;
      do {
        int change = opensComment(at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
        depth += change;
        at += change == 0 ? 1 : 2;
      } while (depth > 0 && at < text.length());
      // An unclosed comment stays in the statement, for Spark to report.
      return depth == 0 ? at : start;
    }
    return at;
  }

  private boolean opensComment(int at) {
    return text.startsWith("/*", at) && !text.startsWith("/*+", at);
  }

  private int endOfToken() {
    char first = text.charAt(start);
    int at = start + 1;
    if (opensComment(start)) {
      return text.length();
    }
    if (first == '\'' || first == '"' || first == '`') {
      return endOfQuote(start, first != '`');
    }
    if ((first == 'r' || first == 'R') && (text.startsWith("'", at) || text.startsWith("\"", at))) {
      return endOfQuote(at, false);
    }
    while (isWordPart(first) && at < text.length() && isWordPart(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private int endOfQuote(int opening, boolean escapes) {
    int at = opening + 1;
    while (at < text.length() && text.charAt(at) != text.charAt(opening)) {
      at += escapes && text.charAt(at) == '\\' ? 2 : 1;
    }
    return Math.min(at + 1, text.length());
  }

  static boolean isWordPart(char character) {
    return Character.isLetterOrDigit(character) || character == '_';
  }
}
