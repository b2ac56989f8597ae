package io.twofold.protocols.sql;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The units that SQL's date functions name. */
public enum DateUnit {
  MICROSECOND(1),
  MILLISECOND(1000),
  SECOND(1_000_000),
  MINUTE(60_000_000),
  HOUR(3_600_000_000L),
  DAY(86_400_000_000L),
  WEEK(604_800_000_000L),
  MONTH(1),
  QUARTER(3),
  YEAR(12);

  private final long size;

  DateUnit(long size) {
    this.size = size;
  }

  /** In months if it {@link #countsMonths}, and else in microseconds. */
  public long size() {
    return size;
  }

  boolean countsMonths() {
    return this == MONTH || this == QUARTER || this == YEAR;
  }

  /** As {@code timestampdiff} names it. */
  public static Optional<DateUnit> named(String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    return Arrays.stream(values()).filter(unit -> unit.name().equals(upper)).findFirst();
  }

  /** As {@code timestampadd} names it. */
  public static Optional<DateUnit> toAdd(String name) {
    return name.equalsIgnoreCase("DAYOFYEAR") ? Optional.of(DAY) : named(name);
  }

  /** As {@code date_trunc} and {@code trunc} name it. */
  static Optional<DateUnit> toTruncate(String name) {
    return switch (name.toUpperCase(Locale.ROOT)) {
      case "DD" -> Optional.of(DAY);
      case "MM", "MON" -> Optional.of(MONTH);
      case "YY", "YYYY" -> Optional.of(YEAR);
      default -> named(name);
    };
  }
}
