package io.twofold.protocols.sql;

import static io.twofold.protocols.sql.Calendar.integer;
import static io.twofold.protocols.sql.Calendar.whole;

import java.util.List;

/** SQL's intervals, which count months or microseconds. Their parts are rounded toward zero. */
public final class Intervals {
  private Intervals() {}

  public static Num of(Num count, DateUnit unit) {
    return Operators.multiply(count, count.constant(unit.size()));
  }

  /** The sum of a count of each unit. */
  public static Num of(List<Num> counts, List<DateUnit> units) {
    Num sum = of(counts.get(0), units.get(0));
    for (int i = 1; i < counts.size(); i++) {
      sum = Operators.add(sum, of(counts.get(i), units.get(i)));
    }
    return sum;
  }

  /** Halves go away from zero. */
  public static Num multiply(Num interval, Num factor) {
    return Casts.round(Operators.multiply(interval, factor), 0);
  }

  /** Halves go away from zero. By zero it is NULL, where Spark fails. */
  public static Num divide(Num interval, Num divisor) {
    return Casts.round(Operators.divide(interval, divisor), 0);
  }

  /** How many whole units it holds. */
  public static Num count(Num interval, DateUnit unit) {
    return whole(interval, split(interval, unit).quotient());
  }

  /** Drops what is less than a unit. */
  public static Num truncate(Num interval, DateUnit unit) {
    return of(count(interval, unit), unit);
  }

  /** The whole units that are left over from the larger ones, such as hours from days. */
  public static Num part(Num interval, DateUnit unit, DateUnit larger) {
    return count(whole(interval, split(interval, larger).rest()), unit);
  }

  public static Num secondWithFraction(Num interval) {
    return Timestamps.inSeconds(whole(interval, split(interval, DateUnit.MINUTE).rest()));
  }

  private static Division split(Num interval, DateUnit unit) {
    return Division.towardZero(interval.context(), integer(interval), unit.size());
  }
}
