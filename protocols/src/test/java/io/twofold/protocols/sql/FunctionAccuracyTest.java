package io.twofold.protocols.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Saturated;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every function against arbitrary precision, with no declared range, in both profiles. */
class FunctionAccuracyTest {
  private static final List<String> EDGES =
      List.of("0", "1", "-1", "2", "-3", "0.5", "-0.5", "NULL", "NaN", "Infinity", "-Infinity");

  private static final List<String> HARD =
      List.of(
          "1.000000000000001",
          "0.999999999999999",
          "-0.999999999999999",
          "3.141592653589793",
          "1.5707963267948966",
          "709.7",
          "709.8",
          "710.4",
          "-710.5",
          "-700",
          "-746",
          "2.675",
          "16777217",
          "16777219",
          "1E-15");

  private static final List<String> EXTREME_LONGS =
      List.of("9223372036854775807", "-9223372036854775808", "9007199254740993", "1", "-1", "0");

  static Stream<Arguments> functions() {
    return Reference.ALL.stream()
        .flatMap(function -> Stream.of(Profile.values()).map(p -> Arguments.of(function, p)));
  }

  @ParameterizedTest
  @MethodSource("functions")
  void isRightToTheLastPlaceOverTenDecadesOrMore(Reference function, Profile profile) {
    Random random = new Random(function.name().hashCode());
    List<String> x = new ArrayList<>();
    List<String> y = new ArrayList<>();
    for (int row = 0; row < 100; row++) {
      x.add(draw(function, random));
      y.add(
          function.name().equals("pow") && row % 2 == 0 ? "" + (row - 50) : draw(function, random));
    }
    check(function, profile, Supply.SHAPED, x, y);
  }

  @ParameterizedTest
  @MethodSource("functions")
  void hasSparksEdges(Reference function, Profile profile) {
    checkAllPairs(function, profile, Supply.GENERAL, EDGES);
  }

  @ParameterizedTest
  @MethodSource("functions")
  void isRightWhereDoublesCancelOrOverflow(Reference function, Profile profile) {
    if (function.arity() == 1) {
      checkAllPairs(function, profile, Supply.SHAPED, HARD);
    } else {
      List<String> x = List.of("1.000000000000001", "2", "2", "-2", "10", "0.1", "0.3");
      List<String> y = List.of("100000000000000000", "1023", "1024", "1025", "-324", "-3", "0.1");
      check(function, profile, Supply.SHAPED, x, y);
    }
  }

  @ParameterizedTest
  @MethodSource("functions")
  void isRightAtTheEndsOfSixtyFourBits(Reference function, Profile profile) {
    checkAllPairs(function, profile, Supply.SHAPED, EXTREME_LONGS);
  }

  private static String draw(Reference function, Random random) {
    int decade =
        function.decades()[0] + random.nextInt(function.decades()[1] - function.decades()[0]);
    BigDecimal size = BigDecimal.valueOf(100_000 + random.nextInt(900_000), 5 - decade);
    return (random.nextInt(4) == 0 ? size.negate() : size).toString();
  }

  private static void checkAllPairs(
      Reference function, Profile profile, Supply supply, List<String> cells) {
    List<String> x = new ArrayList<>();
    List<String> y = new ArrayList<>();
    for (String second : function.arity() == 1 ? List.of("1") : cells) {
      x.addAll(cells);
      y.addAll(Collections.nCopies(cells.size(), second));
    }
    check(function, profile, supply, x, y);
  }

  private static void check(
      Reference function, Profile profile, Supply supply, List<String> x, List<String> y) {
    List<Column> columns = List.of(Column.of(x), Column.of(y));
    List<String> results =
        Select.of(
                profile,
                supply,
                // Long tables have circuits of their own, with fewer gates and more rounds.
                x.size() < 100 ? x.size() : 1_000_000,
                columns,
                in ->
                    function.secure().apply(in.get(0), in.get(1)).saturate(Saturated.Format.DOUBLE))
            .run(columns, new Random(1));
    List<String> wrong = new ArrayList<>();
    for (int row = 0; row < x.size(); row++) {
      String expected = function.expected(x.get(row), function.arity() == 1 ? "1" : y.get(row));
      if (!agrees(results.get(row), expected)) {
        wrong.add(
            "(%s, %s) is %.25s, not %.25s"
                .formatted(x.get(row), y.get(row), results.get(row), expected));
      }
    }
    assertThat(wrong).as("%s under %s", function, profile).isEmpty();
  }

  private static boolean agrees(String actual, String expected) {
    // A reference that came from doubles is itself rounded.
    boolean rounded = Cells.isNumber(expected) && new BigDecimal(expected).precision() < 20;
    return Cells.agree(actual, expected, rounded ? 2 * Cells.LAST_PLACE : Cells.LAST_PLACE);
  }
}
