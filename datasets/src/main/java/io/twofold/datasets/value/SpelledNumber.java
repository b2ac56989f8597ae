package io.twofold.datasets.value;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as a person or a spreadsheet wrote it.
 *
 * @param integral whether it has no decimal mark, exponent or percent sign
 * @param unit its currency or percent sign, or empty
 */
public record SpelledNumber(BigDecimal value, boolean integral, boolean grouped, String unit) {
  private static final String CURRENCY =
      "(?:US|CA|AU|NZ|HK|MX|[ACRS])?\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN";
  private static final Pattern POINT = pattern("\\.", ",");
  private static final Pattern COMMA = pattern(",", "\\.");
  private static final Pattern NOT_DIGIT = Pattern.compile("\\D");

  /** What stands between a number's whole part and its fraction. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  private static Pattern pattern(String mark, String separator) {
    return Pattern.compile(
        "(?<sign>[-+])?(?:(?<before>%s) ?)?(?<innerSign>[-+])?(?=%s?\\d)".formatted(CURRENCY, mark)
            + "(?:(?<plain>\\d*)|(?<groups>[1-9]\\d{0,2}(?<gap>[%s '\u2019])".formatted(separator)
            + "(?:(?:\\d{3}\\k<gap>)*|(?:\\d{2},)+)\\d{3}))"
            + "(?:%s(?<fraction>\\d*))?(?:[eE](?<exponent>[-+]?\\d{1,8}))?".formatted(mark)
            + "(?: ?(?<after>%s|%%))?(?<lastSign>-)?".formatted(CURRENCY));
  }

  /** Returns null if the text is no finite number under this mark. */
  public static @Nullable SpelledNumber parse(String text, DecimalMark mark) {
    SpelledNumber plain = parsePlain(text, mark == DecimalMark.POINT ? '.' : ',');
    if (plain != null || text.length() > 4 * Limits.DIGITS || !hasDigit(text)) {
      return plain;
    }
    String ascii = toAscii(text);
    boolean bracketed = ascii.startsWith("(") && ascii.endsWith(")");
    Matcher parts =
        (mark == DecimalMark.POINT ? POINT : COMMA)
            .matcher(bracketed ? ascii.substring(1, ascii.length() - 1) : ascii);
    if (!parts.matches() || (parts.group("before") != null && parts.group("after") != null)) {
      return null;
    }
    String sign =
        (bracketed ? "-" : "")
            + part(parts, "sign")
            + part(parts, "innerSign")
            + part(parts, "lastSign");
    if (sign.length() > 1) {
      return null;
    }
    String whole = part(parts, "plain") + NOT_DIGIT.matcher(part(parts, "groups")).replaceAll("");
    String exponent = parts.group("exponent") == null ? "" : "E" + parts.group("exponent");
    BigDecimal value = new BigDecimal(sign + whole + "." + part(parts, "fraction") + exponent);
    String unit = part(parts, "before") + part(parts, "after");
    boolean percent = unit.equals("%");
    return new SpelledNumber(
        percent ? value.scaleByPowerOfTen(-2) : value,
        !percent && exponent.isEmpty() && parts.group("fraction") == null,
        parts.group("groups") != null,
        unit);
  }

  /** NaN or an infinity, as Spark, R and Python write them; else null. */
  public static @Nullable Double parseNonFinite(String text) {
    if (text.length() > 9 || text.isEmpty() || Character.isDigit(text.charAt(0))) {
      return null;
    }
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "nan" -> Double.NaN;
      case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> null;
    };
  }

  /** Whether the text is only digits and starts with a zero that a number would lose. */
  public static boolean hasLeadingZero(String text) {
    return text.length() > 1 && text.charAt(0) == '0' && !NOT_DIGIT.matcher(text).find();
  }

  /** The usual spelling, of up to 18 digits, without a regular expression. */
  private static @Nullable SpelledNumber parsePlain(String text, char mark) {
    boolean negative = text.startsWith("-");
    long unscaled = 0;
    int digits = 0;
    int markAt = -1;
    for (int i = negative ? 1 : 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9' && unscaled < 100_000_000_000_000_000L) {
        unscaled = 10 * unscaled + (c - '0');
        digits++;
      } else if (c == mark && markAt < 0) {
        markAt = i;
      } else {
        return null;
      }
    }
    if (digits == 0) {
      return null;
    }
    int scale = markAt < 0 ? 0 : text.length() - 1 - markAt;
    return new SpelledNumber(
        BigDecimal.valueOf(negative ? -unscaled : unscaled, scale), markAt < 0, false, "");
  }

  private static boolean hasDigit(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isDigit(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  /** Not NFKC, which would read ten squared as 102. */
  private static String toAscii(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      if (chars[i] >= '\uFF01' && chars[i] <= '\uFF5E') {
        chars[i] = (char) (chars[i] - '\uFF01' + '!');
      } else if (chars[i] == '\u2212') {
        chars[i] = '-';
      } else if (Character.isSpaceChar(chars[i])) {
        chars[i] = ' ';
      }
    }
    return new String(chars);
  }

  private static String part(Matcher parts, String name) {
    String part = parts.group(name);
    return part == null ? "" : part;
  }
}
