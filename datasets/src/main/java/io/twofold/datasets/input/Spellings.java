package io.twofold.datasets.input;

import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.ColumnType;
import io.twofold.datasets.value.Limits;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a column of keys or categories would lose if its cells were read by value. */
final class Spellings implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A phone number, 008.45, and 1E5 or 12E34. */
  private static final Pattern CODE = Pattern.compile("\\+[\\d ]{7,}|0\\d+[.,]\\d*|\\d+[eE]\\d+");

  private static final Pattern ZERO_FRACTION = Pattern.compile("-?(0|[1-9]\\d*)[.,]0+");
  private static final Pattern PADDED = Pattern.compile(".*[.,]\\d+0");

  /** How a cell differs from the one text of its value. */
  enum Loss {
    /** As 7.0, which is how pandas writes 7 beside a NULL. */
    ZERO_FRACTION,
    /** As 250.10. */
    LAST_ZERO,
    /** As +49. */
    PLUS,
    /** It is spelled as no quantity is. */
    CODE,
    /** It has more digits than a SQL number, which only a pseudonym would keep. */
    DIGITS,
    /** As 1,234, 1e+05 or 31.01.2024. */
    FORMAT
  }

  private record Spelling(String text, String place) implements Serializable {}

  private final EnumMap<Loss, String> firstPlaces = new EnumMap<>(Loss.class);
  private final HashMap<String, Spelling> byValue = new HashMap<>();
  private @Nullable String merged;

  /** A bit for each number of decimal places that some cell has. */
  private long places;

  /** Whether a cell is spelled as its value is, without the work of reading it. */
  static boolean isPlain(String text) {
    int from = text.startsWith("-") ? 1 : 0;
    int point = text.indexOf('.');
    int whole = (point < 0 ? text.length() : point) - from;
    for (int i = from; i < text.length(); i++) {
      if (i != point && (text.charAt(i) < '0' || text.charAt(i) > '9')) {
        return false;
      }
    }
    boolean lastZero = point >= 0 && (text.endsWith("0") || text.endsWith("."));
    boolean firstZero = whole > 1 && text.charAt(from) == '0';
    return whole > 0 && whole <= ColumnType.MAX_PRECISION && !lastZero && !firstZero;
  }

  static boolean hasZeroFraction(String text) {
    return text.endsWith("0") && ZERO_FRACTION.matcher(text).matches();
  }

  /** Takes a cell, and the one text of its value. */
  void add(String text, String value, SourceRow row) {
    Loss loss = isPlain(text) && text.equals(value) ? null : loss(text, value);
    if (loss != null && !firstPlaces.containsKey(loss)) {
      firstPlaces.put(loss, row.place());
    }
    int mark = Math.max(text.lastIndexOf('.'), text.lastIndexOf(','));
    places |= 1L << (mark < 0 ? 0 : text.length() - 1 - mark);
    Spelling known = byValue.get(value);
    if (merged == null && (known == null ? hasRoom() : !known.text().equals(text))) {
      meet(value, new Spelling(text, row.place()));
    }
  }

  void append(Spellings later) {
    later.firstPlaces.forEach(firstPlaces::putIfAbsent);
    merged = merged == null ? later.merged : merged;
    places |= later.places;
    later.byValue.forEach(this::meet);
  }

  /** The first place of any of these losses, in their order. */
  @Nullable String place(Loss... losses) {
    for (Loss loss : losses) {
      if (firstPlaces.containsKey(loss)) {
        return firstPlaces.get(loss);
      }
    }
    return null;
  }

  /** The places of two spellings of one value, among the first values that a category may have. */
  @Nullable String merged() {
    return merged;
  }

  boolean hasUnevenPlaces() {
    return Long.bitCount(places) > 1;
  }

  /** Whether some cell has more than three places, as measurements do and codes do not. */
  boolean hasLongFractions() {
    return places >>> 4 != 0;
  }

  private boolean hasRoom() {
    return byValue.size() <= Limits.CATEGORIES;
  }

  private void meet(String value, Spelling spelling) {
    Spelling known = hasRoom() ? byValue.putIfAbsent(value, spelling) : byValue.get(value);
    if (merged == null && known != null && !known.text().equals(spelling.text())) {
      merged = known.place() + " and " + spelling.place();
    }
  }

  private static @Nullable Loss loss(String text, String value) {
    if (CODE.matcher(text).matches()) {
      return Loss.CODE;
    } else if (text.equals(value)) {
      return text.length() > ColumnType.MAX_PRECISION && text.indexOf('.') < 0 ? Loss.DIGITS : null;
    } else if (hasZeroFraction(text)) {
      return Loss.ZERO_FRACTION;
    } else if (text.startsWith("+")) {
      return Loss.PLUS;
    }
    return PADDED.matcher(text).matches() ? Loss.LAST_ZERO : Loss.FORMAT;
  }
}
