package io.twofold.datasets.input;

import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.CellReader;
import io.twofold.datasets.value.ColumnType;
import io.twofold.datasets.value.Limits;
import io.twofold.datasets.value.SpelledDate;
import io.twofold.datasets.value.SpelledDate.Order;
import io.twofold.datasets.value.SpelledNumber;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** For each way to read a column of text, how many of its cells agree, and what they hold. */
final class CellTally implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final BigDecimal INT_MIN = BigDecimal.valueOf(Integer.MIN_VALUE);
  private static final BigDecimal INT_MAX = BigDecimal.valueOf(Integer.MAX_VALUE);
  private static final BigDecimal LONG_MIN = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal LONG_MAX = BigDecimal.valueOf(Long.MAX_VALUE);
  private static final Reading[] READINGS = Reading.values();

  /** The ways to read a cell as something other than text. */
  enum Reading {
    POINT,
    COMMA,
    DMY,
    MDY,
    YMD,
    BOOLEAN;

    static Reading of(DecimalMark mark) {
      return mark == DecimalMark.POINT ? POINT : COMMA;
    }

    static Reading of(Order order) {
      return valueOf(order.name());
    }
  }

  /** What some cell has. */
  enum Trait {
    LEADING_ZERO,
    POINT,
    COMMA,
    TIME,
    SHORT_YEAR,
    /** It is a number under either decimal mark, and not the same one: 1.234. */
    OPEN_MARK,
    /** It is such a number and ends in a zero, as 1.320 does. */
    OPEN_MARK_LAST_ZERO,
    /** It is an integer of two or three digits, with no mark. */
    BARE_INTEGER,
    /** It has both marks, or a mark and a unit, as no code or period does. */
    AMOUNT,
    /** It is not spelled as its value is. Only noted of columns that may hold codes. */
    RESPELLED,
    /** It is an integer with a fraction of zeros, as 7.0. Only noted of codes, too. */
    ZERO_FRACTION,
    /** It is a usual word for NULL, in a column that is taken as written. */
    NULL_WORD_AS_TEXT,
    /** Two orders read it as different dates. */
    OPEN_ORDER
  }

  /** What one reading has met. */
  static final class Count implements Serializable {
    private static final long serialVersionUID = 1L;

    long cells;
    @Nullable String firstMiss;
    boolean fractional;
    boolean grouped;
    boolean beyondInt;
    boolean beyondLong;
    int digits;

    /** The first place of each currency or percent sign, and of a number without one. */
    final LinkedHashMap<String, String> units = new LinkedHashMap<>();

    private void add(SpelledNumber number, SourceRow row) {
      BigDecimal value = number.value();
      fractional |= !number.integral();
      grouped |= number.grouped();
      if (number.integral() && value.precision() > 9) {
        digits = Math.max(digits, value.precision());
        beyondInt |= value.compareTo(INT_MIN) < 0 || value.compareTo(INT_MAX) > 0;
        beyondLong |= value.compareTo(LONG_MIN) < 0 || value.compareTo(LONG_MAX) > 0;
      }
      if (!units.containsKey(number.unit())) {
        units.put(number.unit(), row.place());
      }
    }

    private void append(Count later) {
      cells += later.cells;
      firstMiss = firstMiss == null ? later.firstMiss : firstMiss;
      fractional |= later.fractional;
      grouped |= later.grouped;
      beyondInt |= later.beyondInt;
      beyondLong |= later.beyondLong;
      digits = Math.max(digits, later.digits);
      later.units.forEach(units::putIfAbsent);
    }

    /** As Spark's CSV reader infers it. */
    ColumnType numberType() {
      if (fractional || digits > ColumnType.MAX_PRECISION) {
        return ColumnType.of(ColumnType.Kind.DOUBLE);
      }
      if (beyondLong) {
        return ColumnType.decimal(digits, 0);
      }
      return ColumnType.of(beyondInt ? ColumnType.Kind.BIGINT : ColumnType.Kind.INT);
    }
  }

  private final EnumMap<Reading, Count> counts = new EnumMap<>(Reading.class);
  private final EnumSet<Trait> traits = EnumSet.noneOf(Trait.class);
  private long cells;
  private long nullWords;
  private @Nullable String oversized;
  private final boolean codes;

  /** The last cell's number under a decimal point and under a comma, or NaN. */
  private transient double lastUnderPoint;

  private transient double lastUnderComma;

  CellTally(boolean codes) {
    this.codes = codes;
    for (Reading reading : READINGS) {
      counts.put(reading, new Count());
    }
  }

  void addNullWord() {
    nullWords++;
  }

  /** Takes a cell of a column that is declared as text. */
  void addAsWritten(Object cell) {
    note(Trait.NULL_WORD_AS_TEXT, codes && Cells.NULL_WORDS.contains(cell));
  }

  /** Takes a tidy text that is not empty, or a number. Returns whether any reading fits it. */
  boolean add(Object cell, SourceRow row) {
    cells++;
    lastUnderPoint = Double.NaN;
    lastUnderComma = Double.NaN;
    int fits;
    if (cell instanceof String text) {
      fits = SpelledDate.startsAsIso(text) ? 0 : addAsNumber(text, row);
      if (fits == 0) {
        boolean truth = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
        fits = truth ? bit(Reading.BOOLEAN) : addAsDate(text);
      }
      if (codes && fits != 0 && !Spellings.isPlain(text)) {
        traits.add(Trait.RESPELLED);
        note(Trait.ZERO_FRACTION, Spellings.hasZeroFraction(text));
      }
    } else {
      BigDecimal value = (BigDecimal) cell;
      SpelledNumber number = new SpelledNumber(value, value.scale() == 0, false, "");
      fits = addNumber(Reading.POINT, number, row) | addNumber(Reading.COMMA, number, row);
    }
    for (Reading reading : READINGS) {
      Count count = count(reading);
      if ((fits & bit(reading)) != 0) {
        count.cells++;
      } else if (count.firstMiss == null) {
        count.firstMiss = row.place();
      }
    }
    return fits != 0;
  }

  double lastNumber(DecimalMark mark) {
    return mark == DecimalMark.POINT ? lastUnderPoint : lastUnderComma;
  }

  void append(CellTally later) {
    for (Map.Entry<Reading, Count> count : counts.entrySet()) {
      count.getValue().append(later.count(count.getKey()));
    }
    traits.addAll(later.traits);
    cells += later.cells;
    nullWords += later.nullWords;
    oversized = oversized == null ? later.oversized : oversized;
  }

  long cells() {
    return cells;
  }

  long nullWords() {
    return nullWords;
  }

  /** The first place of a number beyond {@link Limits#DIGITS}. */
  @Nullable String oversized() {
    return oversized;
  }

  Count count(Reading reading) {
    return Objects.requireNonNull(counts.get(reading));
  }

  boolean allFit(Reading reading) {
    return count(reading).cells == cells;
  }

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  private int addAsNumber(String text, SourceRow row) {
    if (SpelledNumber.parseNonFinite(text) != null) {
      count(Reading.POINT).fractional = true;
      count(Reading.COMMA).fractional = true;
      return bit(Reading.POINT) | bit(Reading.COMMA);
    }
    int point = Math.max(text.lastIndexOf('.'), text.lastIndexOf('\uFF0E'));
    int comma = Math.max(text.lastIndexOf(','), text.lastIndexOf('\uFF0C'));
    SpelledNumber withPoint =
        mayGroup(text, comma) ? SpelledNumber.parse(text, DecimalMark.POINT) : null;
    SpelledNumber withComma = withPoint;
    if (point >= 0 || comma >= 0) {
      withComma = mayGroup(text, point) ? SpelledNumber.parse(text, DecimalMark.COMMA) : null;
    }
    if (withPoint == null && withComma == null) {
      return 0;
    }
    note(Trait.POINT, point >= 0);
    note(Trait.COMMA, comma >= 0);
    boolean marked = point >= 0 || comma >= 0;
    boolean open = marked && withPoint != null && withComma != null;
    note(Trait.OPEN_MARK, open);
    note(Trait.OPEN_MARK_LAST_ZERO, open && text.endsWith("0"));
    note(Trait.BARE_INTEGER, !marked && text.length() >= 2 && text.length() <= 3);
    SpelledNumber either = withPoint != null ? withPoint : withComma;
    boolean unit = either != null && !either.unit().isEmpty();
    note(Trait.AMOUNT, (point >= 0 && comma >= 0) || (marked && unit));
    note(Trait.LEADING_ZERO, SpelledNumber.hasLeadingZero(text));
    return addNumber(Reading.POINT, withPoint, row) | addNumber(Reading.COMMA, withComma, row);
  }

  /**
   * Spares most cells a second parse: a last thousands separator has just three digits after it.
   */
  private static boolean mayGroup(String text, int separator) {
    int after = text.length() - 1 - separator;
    return separator < 0
        || after == 3
        || (after > 3 && !Character.isDigit(text.charAt(separator + 4)));
  }

  private int addNumber(Reading reading, @Nullable SpelledNumber number, SourceRow row) {
    if (number == null) {
      return 0;
    }
    if (oversized == null && !CellReader.isWithinLimits(number.value())) {
      oversized = row.place();
    }
    count(reading).add(number, row);
    if (reading == Reading.POINT) {
      lastUnderPoint = number.value().doubleValue();
    } else {
      lastUnderComma = number.value().doubleValue();
    }
    return bit(reading);
  }

  private int addAsDate(String text) {
    char last = text.charAt(text.length() - 1);
    if (!Character.isDigit(last) && text.indexOf(':') < 0) {
      return 0;
    }
    int fits = 0;
    SpelledDate first = null;
    for (Order order : Order.values()) {
      boolean same = first != null && SpelledDate.startsAsIso(text);
      SpelledDate date = same ? first : SpelledDate.parse(text, order, 2000);
      if (date != null) {
        first = first == null ? date : first;
        note(Trait.OPEN_ORDER, date.micros() != first.micros());
        note(Trait.TIME, date.timed());
        note(Trait.SHORT_YEAR, date.shortYear());
        fits |= bit(Reading.of(order));
      }
    }
    return fits;
  }

  private void note(Trait trait, boolean seen) {
    if (seen) {
      traits.add(trait);
    }
  }

  private static int bit(Reading reading) {
    return switch (reading) {
      case POINT -> 1;
      case COMMA -> 2;
      case DMY -> 4;
      case MDY -> 8;
      case YMD -> 16;
      case BOOLEAN -> 32;
    };
  }
}
