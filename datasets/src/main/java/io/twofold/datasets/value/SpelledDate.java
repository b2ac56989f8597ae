package io.twofold.datasets.value;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, perhaps with a time, as a person or a spreadsheet wrote it.
 *
 * @param micros from 1970 in UTC, which is also the zone of a time that names none
 * @param shortYear whether the year has two digits
 */
public record SpelledDate(long micros, boolean timed, boolean shortYear) {
  public static final long MICROS_PER_DAY = 86_400_000_000L;

  private static final String TIME =
      "(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)"
          + "(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?(?:\\h?(?<half>[AP]M))?"
          + " ?(?:Z|UTC|GMT|(?<offset>[-+]\\d\\d(?::?\\d\\d)?))?)?";
  private static final Pattern NUMERIC =
      pattern("(?<a>\\d{4}|\\d\\d?)(?<gap>[-/.])(?<b>\\d\\d?)\\k<gap>(?<c>\\d{4}|\\d\\d?)");
  private static final Pattern DAY_THEN_NAME =
      pattern(
          "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[- /]?(?<month>[a-z]{3,9})[.,]?[- /]?"
              + "(?<year>\\d{4}|\\d\\d)");
  private static final Pattern NAME_THEN_DAY =
      pattern(
          "(?<month>[a-z]{3,9})\\.?[- ](?<day>\\d\\d?)(?:st|nd|rd|th)?,?[- ](?<year>\\d{4}|\\d\\d)");

  /** The order of day, month and year where the spelling leaves it open. */
  public enum Order {
    DMY,
    MDY,
    YMD
  }

  private static Pattern pattern(String date) {
    return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
  }

  /**
   * Returns null if the text is no date in this order.
   *
   * @param firstYear the first of the hundred years that two digits can stand for
   */
  public static @Nullable SpelledDate parse(String text, Order order, int firstYear) {
    if (text.length() < 6 || text.length() > 50) {
      return null;
    }
    try {
      if (text.length() == 10 && startsAsIso(text)) {
        LocalDate day =
            LocalDate.of(
                Integer.parseInt(text, 0, 4, 10),
                Integer.parseInt(text, 5, 7, 10),
                Integer.parseInt(text, 8, 10, 10));
        return new SpelledDate(day.toEpochDay() * MICROS_PER_DAY, false, false);
      }
      Matcher parts = NUMERIC.matcher(text);
      if (parts.matches()) {
        String a = parts.group("a");
        String b = parts.group("b");
        String c = parts.group("c");
        return switch (a.length() == 4 ? Order.YMD : order) {
          case DMY -> build(c, Integer.parseInt(b), a, parts, firstYear);
          case MDY -> build(c, Integer.parseInt(a), b, parts, firstYear);
          case YMD -> build(a, Integer.parseInt(b), c, parts, firstYear);
        };
      }
      if (parts.usePattern(DAY_THEN_NAME).matches() || parts.usePattern(NAME_THEN_DAY).matches()) {
        int month = month(parts.group("month"));
        return build(parts.group("year"), month, parts.group("day"), parts, firstYear);
      }
      return null;
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** Whether the text starts as 2024-01-31 does. It is then no number, and all orders agree. */
  public static boolean startsAsIso(String text) {
    for (int i = 0; i < 10; i++) {
      char c = i < text.length() ? text.charAt(i) : ' ';
      if ((i == 4 || i == 7) ? c != '-' : (c < '0' || c > '9')) {
        return false;
      }
    }
    return true;
  }

  private static int month(String name) {
    for (Month month : Month.values()) {
      if (month.name().startsWith(name.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    return 0;
  }

  private static @Nullable SpelledDate build(
      String year, int month, String day, Matcher time, int firstYear) {
    int dayOfMonth = Integer.parseInt(day);
    if (year.length() == 1 || day.length() > 2 || month < 1 || month > 12 || dayOfMonth > 31) {
      return null;
    }
    boolean shortYear = year.length() == 2;
    int written = Integer.parseInt(year);
    int full = shortYear ? firstYear + Math.floorMod(written - firstYear, 100) : written;
    long midnight = LocalDate.of(full, month, dayOfMonth).toEpochDay() * MICROS_PER_DAY;
    boolean timed = time.group("hour") != null;
    return new SpelledDate(midnight + (timed ? microsOfDay(time) : 0), timed, shortYear);
  }

  private static long microsOfDay(Matcher time) {
    int hour = Integer.parseInt(time.group("hour"));
    String half = time.group("half");
    if (half != null) {
      if (hour > 12) {
        throw new DateTimeException("The hour is past twelve");
      }
      hour = hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
    }
    int second = time.group("second") == null ? 0 : Integer.parseInt(time.group("second"));
    long seconds =
        LocalTime.of(hour, Integer.parseInt(time.group("minute")), second).toSecondOfDay();
    if (time.group("offset") != null) {
      seconds -= ZoneOffset.of(time.group("offset")).getTotalSeconds();
    }
    String fraction = time.group("fraction") == null ? "" : time.group("fraction");
    return seconds * 1_000_000 + Long.parseLong((fraction + "000000").substring(0, 6));
  }
}
