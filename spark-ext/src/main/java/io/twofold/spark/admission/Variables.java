package io.twofold.spark.admission;

import io.twofold.protocols.Refusal;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The ${name} references of a script. Spark would also fill them from the party's settings and
 * environment, so they are filled here, from the script's own SET statements alone.
 */
final class Variables {
  private static final Pattern NAME = Pattern.compile("(?:hive(?:var|conf):|var\\.)?\\w+");
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{([^}\\s]{1,200})}");

  private final Map<String, String> values = new HashMap<>();

  /** Whether a SET of this key defines a variable, and changes no setting. */
  static boolean isVariable(String key) {
    return NAME.matcher(key).matches();
  }

  void define(String key, String value) {
    values.put(key.replaceFirst("^hive(var|conf):", ""), value);
  }

  String substitute(String sql) {
    StringBuilder filled = new StringBuilder();
    Matcher reference = REFERENCE.matcher(withInertComments(sql));
    while (reference.find()) {
      String value = values.get(reference.group(1).replaceFirst("^hive(var|conf):", ""));
      if (value == null) {
        throw unknown(reference.group());
      }
      reference.appendReplacement(filled, Matcher.quoteReplacement(value));
      SqlText.requireShort(filled.length());
    }
    String text = reference.appendTail(filled).toString();
    if (text.contains("${")) {
      throw unknown("${...}");
    }
    return text;
  }

  /** Spark would fill a reference in a comment too. */
  private static String withInertComments(String sql) {
    StringBuilder text = new StringBuilder();
    int from = 0;
    for (SqlTokens tokens = new SqlTokens(sql); tokens.next(); from = tokens.end()) {
      text.append(sql.substring(from, tokens.start()).replace("${", "$ {"))
          .append(sql, tokens.start(), tokens.end());
    }
    return text.append(sql.substring(from).replace("${", "$ {")).toString();
  }

  private static Refusal unknown(String reference) {
    return new Refusal(
        "The script has not SET the variable " + reference + ".",
        "SET it first. A script cannot read a party's own settings or environment; for the"
            + " characters themselves, write '$' || '{'.");
  }
}
