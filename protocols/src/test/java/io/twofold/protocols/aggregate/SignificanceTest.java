package io.twofold.protocols.aggregate;

import static io.twofold.protocols.aggregate.Sample.DIGITS;
import static io.twofold.protocols.aggregate.Sample.over;
import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.GroupBy;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Exponentials;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each test's fields, and the three parts of its p-value, against the textbook's formulas. */
class SignificanceTest {
  private static final GroupBy.Query WELCH =
      (rows, in) -> Significance.welch(rows, in.get(0), Casts.toTruth(in.get(1)), Bit.TRUE);
  private static final GroupBy.Query ANOVA =
      (rows, in) -> Significance.anova(rows, in.get(0), Levels.of(in.get(1)), Bit.TRUE);
  private static final GroupBy.Query CHI_SQUARE =
      (rows, in) ->
          Significance.chiSquare(rows, Levels.of(in.get(0)), Levels.of(in.get(1)), Bit.TRUE);

  static Stream<Arguments> settings() {
    return Stream.of(
        Arguments.of(Profile.SEALED, Supply.SHAPED, GroupBy.Keys.SECRET),
        Arguments.of(Profile.PAPER, Supply.GENERAL, GroupBy.Keys.PUBLIC));
  }

  /** The second column takes every {@code step}-th value, so that some levels have no row. */
  private static List<List<String>> drawn(int rows, int values, int scale, int levels, int step) {
    Random random = new Random(rows);
    return Stream.generate(
            () ->
                List.of(
                    BigDecimal.valueOf(random.nextInt(values) - 2, scale).toString(),
                    "" + step * random.nextInt(levels)))
        .limit(rows)
        .toList();
  }

  private static Map<String, Sample> bySecond(List<List<String>> rows) {
    return rows.stream()
        .collect(
            Collectors.groupingBy(
                row -> row.get(1),
                Collectors.collectingAndThen(Collectors.toList(), own -> Sample.of(own, 0))));
  }

  private static List<String> cells(Object... values) {
    return Stream.of(values).map(Object::toString).toList();
  }

  private static List<String> welchOf(List<List<String>> rows) {
    Sample a = bySecond(rows).get("1");
    Sample b = bySecond(rows).get("0");
    BigDecimal u = over(a.variance(), a.n());
    BigDecimal v = over(b.variance(), b.n());
    BigDecimal t = over(a.mean().subtract(b.mean()), u.add(v).sqrt(DIGITS));
    BigDecimal df =
        over(
            u.add(v).pow(2),
            over(u.pow(2), a.n().subtract(ONE)).add(over(v.pow(2), b.n().subtract(ONE))));
    return cells(t, df, t.pow(2), 1, df);
  }

  private static List<String> anovaOf(List<List<String>> rows) {
    BigDecimal mean = Sample.of(rows, 0).mean();
    Collection<Sample> groups = bySecond(rows).values();
    BigDecimal between =
        groups.stream()
            .map(g -> g.mean().subtract(mean).pow(2).multiply(g.n()))
            .reduce(ZERO, BigDecimal::add);
    BigDecimal within = groups.stream().map(g -> g.comoment(g)).reduce(ZERO, BigDecimal::add);
    int df1 = groups.size() - 1;
    int df2 = rows.size() - groups.size();
    BigDecimal f =
        over(over(between, BigDecimal.valueOf(df1)), over(within, BigDecimal.valueOf(df2)));
    return cells(f, df1, df2, f, df1, df2);
  }

  private static List<String> chiSquareOf(List<List<String>> rows) {
    Map<String, Long> down =
        rows.stream().collect(Collectors.groupingBy(row -> row.get(0), Collectors.counting()));
    Map<String, Long> across =
        rows.stream().collect(Collectors.groupingBy(row -> row.get(1), Collectors.counting()));
    BigDecimal chi2 = ZERO;
    for (String a : down.keySet()) {
      for (String b : across.keySet()) {
        BigDecimal expected =
            over(BigDecimal.valueOf(down.get(a) * across.get(b)), BigDecimal.valueOf(rows.size()));
        BigDecimal observed = BigDecimal.valueOf(Collections.frequency(rows, List.of(a, b)));
        chi2 = chi2.add(over(observed.subtract(expected).pow(2), expected));
      }
    }
    int df = (down.size() - 1) * (across.size() - 1);
    return cells(chi2, df, over(chi2, BigDecimal.valueOf(df)), df, "Infinity");
  }

  /** The first group is the ordinary one, with two rows that a NULL drops; then the edges. */
  private static void check(
      GroupBy settings, GroupBy.Query query, List<String> ordinary, Map<String, String> edges) {
    List<List<List<String>>> groups = new ArrayList<>();
    groups.add(
        Stream.concat(settings.groups().get(0).stream(), Cells.rows("NULL 1, 1 NULL").stream())
            .toList());
    List<List<String>> expected = new ArrayList<>(List.of(ordinary));
    new TreeMap<>(edges)
        .forEach(
            (rows, cells) -> {
              groups.add(Cells.rows(rows));
              expected.add(List.of(cells.split(" ")));
            });
    List<List<String>> results =
        new GroupBy(settings.profile(), settings.supply(), settings.keys(), groups).run(query);
    for (int i = 0; i < groups.size(); i++) {
      Cells.assertAgree(groups.get(i), results.get(i), expected.get(i), Cells.LAST_PLACE);
    }
  }

  @ParameterizedTest
  @MethodSource("settings")
  void welch(Profile profile, Supply supply, GroupBy.Keys keys) {
    List<List<String>> rows = drawn(50, 100_000, 2, 2, 1);
    check(
        new GroupBy(profile, supply, keys, List.of(rows)),
        WELCH,
        welchOf(rows),
        Map.of(
            "", "NULL",
            "1 1, 2 1, 3 0", "NULL",
            "1 1, 1 1, 3 0, 3 0", "NULL",
            "1 1, 3 1, 0 0, 4 0", "0 1.47058823529411765 0 1 1.47058823529411765",
            "1 1, 3 1, 5 0, 5 0", "-3 1 9 1 1",
            "1 1, NaN 1, 5 0, 5 0", "NaN NaN NaN 1 NaN"));
  }

  @ParameterizedTest
  @MethodSource("settings")
  void anova(Profile profile, Supply supply, GroupBy.Keys keys) {
    List<List<String>> rows = drawn(60, 100_000, 2, 4, 2);
    check(
        new GroupBy(profile, supply, keys, List.of(rows)),
        ANOVA,
        anovaOf(rows),
        Map.of(
            "", "NULL",
            "1 1, 2 1, 3 1", "NULL",
            "1 1, 2 2, 3 3", "NULL",
            "1 1, 1 1, 3 0, 3 0", "NULL",
            "1 1, 3 1, 0 0, 4 0", "0 1 2 0 1 2",
            "1 NaN, 3 NaN, 5 0, 7 0", "8 1 2 8 1 2",
            "1 1, Infinity 1, 5 0, 5 0", "NaN 1 2 NaN 1 2"));
  }

  @ParameterizedTest
  @MethodSource("settings")
  void chiSquare(Profile profile, Supply supply, GroupBy.Keys keys) {
    List<List<String>> rows = drawn(90, 4, 0, 3, 2);
    check(
        new GroupBy(profile, supply, keys, List.of(rows)),
        CHI_SQUARE,
        chiSquareOf(rows),
        Map.of(
            "", "NULL",
            "1 1, 1 2", "NULL",
            "1 1, 0 1", "NULL",
            "0 0, 0 1, 1 0, 1 1", "0 1 0 1 Infinity",
            "0 0, 0 0, 1 1", "3 1 3 1 Infinity"));
  }

  @Test
  void noiseWithinConstantGroupsIsNoSpread() {
    List<List<String>> rows = Cells.rows("2 1, 2 1, 2 1, 3 0, 3 0");
    for (GroupBy.Query test : List.of(WELCH, ANOVA)) {
      GroupBy.Query ofRoots =
          (sums, in) -> test.apply(sums, List.of(Exponentials.sqrt(in.get(0)), in.get(1)));
      assertThat(GroupBy.whole(rows, ofRoots)).containsExactly("NULL");
    }
  }

  @Test
  void anovaTakesHundredsOfGroups() {
    List<List<String>> rows = drawn(1500, 1000, 1, Levels.MAX_LEVELS / 2, 1);
    Cells.assertAgree("anova", GroupBy.whole(rows, ANOVA), anovaOf(rows), Cells.LAST_PLACE);
  }

  @Test
  void tooManyLevelsOrCellsAreRefusedWithTheRemedy() {
    assertThatThrownBy(() -> GroupBy.whole(Cells.rows("1 0, 2 5000"), ANOVA))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("--category");
    assertThatThrownBy(() -> GroupBy.whole(Cells.rows("0 0, 100 100"), CHI_SQUARE))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("16641 cells");
  }
}
