package io.twofold.spark.triples;

import io.twofold.protocols.Refusal;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes as users write them, such as 500m or 1.5g, in powers of 1024. */
public final class ByteSize {
  private static final String UNITS = "kmgt";
  private static final Pattern SIZE =
      Pattern.compile("([0-9]{1,15}(?:\\.[0-9]{1,6})?) ?(?:([kmgt])(?:i?b)?|b)?");

  private ByteSize() {}

  /** Parses a positive size that was given for the named flag or setting. */
  public static long parse(String text, String name) {
    Matcher size = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (size.matches()) {
      int shift = size.group(2) == null ? 0 : 10 * (UNITS.indexOf(size.group(2)) + 1);
      BigDecimal bytes = new BigDecimal(size.group(1)).multiply(BigDecimal.valueOf(1L << shift));
      if (bytes.toBigInteger().signum() > 0 && bytes.toBigInteger().bitLength() <= 50) {
        return bytes.longValue();
      }
    }
    throw new Refusal(
        "'" + text + "' is no size for " + name + ".", "Give one such as 500m or 2g, below 1024t.");
  }

  /** The size rounded up to at most four digits, in a form that {@link #parse} reads. */
  public static String show(long bytes) {
    long amount = (bytes + 1023) >> 10;
    int unit = 0;
    for (; amount > 9999 && unit < UNITS.length() - 1; unit++) {
      amount = (amount + 1023) >> 10;
    }
    return Long.toString(amount) + UNITS.charAt(unit);
  }
}
