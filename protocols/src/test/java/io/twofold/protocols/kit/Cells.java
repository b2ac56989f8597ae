package io.twofold.protocols.kit;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compares cells: "NULL", "NaN", "Infinity", "-Infinity" or a decimal. */
public final class Cells {
  /** Half the last place of a double. */
  public static final double LAST_PLACE = 1.2e-16;

  private static final List<String> FLAGS = List.of("NULL", "NaN", "Infinity", "-Infinity");

  private Cells() {}

  public static boolean isNumber(String cell) {
    return !FLAGS.contains(cell);
  }

  /** The error is relative, so only zero agrees with zero. */
  public static boolean agree(String actual, String expected, double allowed) {
    if (!isNumber(actual) || !isNumber(expected)) {
      return actual.equals(expected);
    }
    BigDecimal reference = new BigDecimal(expected);
    BigDecimal error = new BigDecimal(actual).subtract(reference).abs();
    return error.compareTo(reference.abs().multiply(BigDecimal.valueOf(allowed))) <= 0;
  }

  public static void assertAgree(
      Object subject, List<String> actual, List<String> expected, double allowed) {
    assertThat(actual).as("%s, against %s", subject, expected).hasSameSizeAs(expected);
    List<String> wrong =
        IntStream.range(0, actual.size())
            .filter(i -> !agree(actual.get(i), expected.get(i), allowed))
            .limit(10)
            .mapToObj(
                i -> "cell %d is %.40s, not %.40s".formatted(i, actual.get(i), expected.get(i)))
            .toList();
    assertThat(wrong).as("%s", subject).isEmpty();
  }

  /** Rows written as "1 2, 3 NULL". */
  public static List<List<String>> rows(String text) {
    return text.isEmpty()
        ? List.of()
        : Stream.of(text.split(", ")).map(row -> List.of(row.split(" "))).toList();
  }
}
