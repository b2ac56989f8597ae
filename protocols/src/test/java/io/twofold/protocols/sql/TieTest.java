package io.twofold.protocols.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Edge;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Supply;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** At the edge of a tie, equal rows have one answer: the true one, or that of the tie. */
class TieTest {
  private static final int COPIES = 16;

  static Stream<Arguments> edges() {
    return Edge.ALL.stream()
        .flatMap(edge -> Stream.of(Profile.values()).map(profile -> Arguments.of(edge, profile)));
  }

  @ParameterizedTest
  @MethodSource("edges")
  void equalRowsHaveOneRightAnswer(Edge edge, Profile profile) {
    List<Column> columns = edge.columns(COPIES);
    List<String> results =
        Select.of(
                profile,
                Supply.SHAPED,
                Long.MAX_VALUE,
                columns,
                in -> edge.expression().apply(in.get(0)))
            .run(columns, new Random(1));
    List<String> wrong = new ArrayList<>();
    for (int i = 0; i < edge.values().size(); i++) {
      String x = edge.values().get(i);
      Set<Double> given = new TreeSet<>();
      for (String cell : results.subList(i * COPIES, (i + 1) * COPIES)) {
        given.add(cell.equals("NULL") ? Edge.NULL : Double.parseDouble(cell));
      }
      List<Double> right = edge.answers().apply(Double.parseDouble(x));
      double first = given.iterator().next();
      if (given.size() > 1 || right.stream().noneMatch(answer -> agree(first, answer))) {
        wrong.add("%s gives %s, not one of %s".formatted(x, given, right));
      }
    }
    assertThat(wrong).isEmpty();
  }

  private static boolean agree(double actual, double expected) {
    return actual == expected || Math.abs(actual / expected - 1) < 1e-12;
  }
}
