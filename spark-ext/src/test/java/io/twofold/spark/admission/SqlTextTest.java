package io.twofold.spark.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Refusal;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The checks on a statement's text, which need no Spark. */
class SqlTextTest {
  @Test
  void onlyASemicolonOutsideQuotesAndCommentsEndsAStatement() {
    List<String> statements =
        List.of(
            "SELECT ';', \";\", `;`",
            "SELECT 'it\\'s;', r'\\' -- no;\n+ 1",
            "SELECT /* a; /* b; */ c; */ 2",
            "SELECT /*+ h */ 3");
    assertThat(SqlText.split(String.join(";\n", statements) + ";; -- the end"))
        .isEqualTo(statements);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (                    | +1)
          abs(                 | )
          a[                   | ]
          CASE WHEN c THEN     | END
          -                    | ''
          NOT                  | ''
          ''                   | +1
          ''                   | ::int
          /*+ h(               | ) */
          """)
  void deepNestingIsRefusedBeforeSparkParsesIt(String before, String after) {
    IntFunction<String> nested =
        depth -> "SELECT " + (before + " ").repeat(depth) + "x" + (" " + after).repeat(depth);
    SqlText.requireWithinLimits(nested.apply(500));
    assertThatThrownBy(() -> SqlText.requireWithinLimits(nested.apply(20_000)))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("nested too deeply");
  }

  @Test
  void longListsAndQuotedBracketsAreNoNesting() {
    SqlText.requireWithinLimits(
        "SELECT '"
            + "(".repeat(9000)
            + "' WHERE x IN ("
            + "-1.5, ".repeat(9000)
            + "0)"
            + " OR t.x = 1".repeat(9000));
    assertThatThrownBy(
            () -> SqlText.requireWithinLimits("SELECT '" + "a".repeat(SqlText.MAX_CHARS) + "'"))
        .hasMessageContaining("longer than");
  }

  @Test
  void variablesCannotGrowAStatementPastItsLimit() {
    Variables variables = new Variables();
    variables.define("a", "x".repeat(100_000));
    assertThatThrownBy(() -> variables.substitute("${a}".repeat(100_000)))
        .hasMessageContaining("longer than");
    variables.define("b", "$");
    assertThatThrownBy(() -> variables.substitute("${b}{env:HOME}"))
        .hasMessageContaining("has not SET");
  }
}
