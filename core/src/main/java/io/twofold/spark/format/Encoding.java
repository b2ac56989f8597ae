package io.twofold.spark.format;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * How a column's values are held as integers.
 *
 * @param binaryScale at least 1 in a table's column of binary floating-point numbers, else 0 there
 * @param categories the public list of distinct values, sorted, or none: the texts of a {@link
 *     Kind#CATEGORY} (by their UTF-8 bytes), or the integers of a {@link Kind#NUMBER}
 */
public record Encoding(Kind kind, int decimalScale, int binaryScale, List<String> categories)
    implements Serializable {

  /** What the integer n stands for. */
  public enum Kind {
    /**
     * n / (10^decimalScale * 2^binaryScale). A boolean is 0 or 1, a date counts days and a
     * timestamp microseconds from 1970.
     */
    NUMBER,
    /**
     * The UTF-8 bytes of n, lowest first, below a last byte of 1. Equal texts are equal integers,
     * whatever their columns are padded to.
     */
    TEXT,
    /** The text at place n of the list. */
    CATEGORY,
    /**
     * In results only, under XOR and not addition: an unsigned significand in bits 0 to 62, a sign
     * in bit 63, and in bits 64 to 95 the power of two that multiplies it, in two's complement.
     */
    FLOATING
  }

  public Encoding {
    categories = List.copyOf(categories);
  }

  public static Encoding number(int decimalScale, int binaryScale) {
    return new Encoding(Kind.NUMBER, decimalScale, binaryScale, List.of());
  }

  public static Encoding of(Kind kind) {
    return new Encoding(kind, 0, 0, List.of());
  }

  /** The exact value of a {@link Kind#NUMBER}. */
  public BigDecimal numberOf(BigInteger held) {
    BigInteger digits = held.multiply(BigInteger.valueOf(5).pow(binaryScale));
    return new BigDecimal(digits, decimalScale + binaryScale);
  }

  public static BigInteger fromText(byte[] utf8) {
    byte[] bytes = ArrayUtils.add(utf8, (byte) 1);
    ArrayUtils.reverse(bytes);
    return new BigInteger(bytes);
  }

  /** The UTF-8 bytes of a {@link Kind#TEXT}. */
  public static byte[] toText(BigInteger held) {
    byte[] bytes = held.toByteArray();
    ArrayUtils.reverse(bytes);
    return ArrayUtils.subarray(bytes, 0, bytes.length - 1);
  }
}
