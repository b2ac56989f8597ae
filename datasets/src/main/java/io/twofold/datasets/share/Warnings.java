package io.twofold.datasets.share;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** What is allowed in a column, and is more often a mistake than not. No warning holds a value. */
final class Warnings {
  private static final int FEW_VALUES = 8;
  private static final Pattern PERSONAL =
      Pattern.compile("\\S+@\\S+\\.\\S+|\\+?[\\d ()-]{9,}|\\p{XDigit}[\\p{XDigit}-]{23,}");

  private static final Pattern DATE_NAME =
      Pattern.compile("(?i)(.*[^a-z])?(date|datum|day|dob)([^a-z].*)?|.*(?-i:Date).*");

  private Warnings() {}

  static List<String> about(ColumnDesign column, long rows) {
    String name = column.choice().column().name();
    ColumnSurvey survey = column.survey();
    List<String> warnings = new ArrayList<>();
    if (column.choice().exposure() == Exposure.CATEGORY && looksLikeIdentifiers(survey, rows)) {
      warnings.add(
          "The %d categories of '%s' look like identifiers, and both parties will see that list."
                  .formatted(survey.distinct.size(), name)
              + " Consider leaving the column secret, or --pseudonym.");
    }
    twoSpellings(survey)
        .ifPresent(
            places ->
                warnings.add(
                    "The texts of '%s' at %s differ only in letter case or punctuation, and count"
                            .formatted(name, places)
                        + " as different values."));
    if (column.choice().column().declared() == null && looksLikeSerialDates(column, name, rows)) {
      warnings.add(
          "The column '%s' was read as numbers, which look like a spreadsheet's dates. If so,"
                  .formatted(name)
              + " format it as dates and save the file again.");
    }
    return warnings;
  }

  private static boolean looksLikeIdentifiers(ColumnSurvey survey, long rows) {
    int values = survey.distinct.size();
    long personal =
        survey.distinct.keySet().stream()
            .filter(value -> value instanceof String text && PERSONAL.matcher(text).matches())
            .count();
    long filled = rows - survey.nulls;
    return 2 * personal > values
        || (values > FEW_VALUES && 5L * values > filled)
        || (values > 2 && values == filled);
  }

  private static Optional<String> twoSpellings(ColumnSurvey survey) {
    Map<String, String> places = new HashMap<>();
    for (Map.Entry<Object, String> value : survey.distinct.entrySet()) {
      if (value.getKey() instanceof String text) {
        String folded =
            Normalizer.normalize(text, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .replaceFirst("[.\\s]$", "");
        String earlier = places.putIfAbsent(folded, value.getValue());
        if (earlier != null) {
          return Optional.of(earlier + " and " + value.getValue());
        }
      }
    }
    return Optional.empty();
  }

  /** Serial numbers from 2000 to 2040 under any name, and from 1927 to 2091 under a date's. */
  private static boolean looksLikeSerialDates(ColumnDesign column, String name, long rows) {
    Number least = column.survey().least.value;
    Number greatest = column.survey().greatest.value;
    if (column.type().isTemporal() || least == null || greatest == null) {
      return false;
    }
    return DATE_NAME.matcher(name).matches()
        ? least.doubleValue() >= 10_000 && greatest.doubleValue() <= 70_000
        : rows > FEW_VALUES && least.doubleValue() >= 36_526 && greatest.doubleValue() <= 51_501;
  }
}
