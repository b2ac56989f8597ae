package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.spark.format.ResultColumn;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The checks against a wrong number, as a whole run meets them. */
class IntegrityTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final String ROWS = "SELECT id, id + 65 AS w, id % 7 AS x FROM range(1000)";

  private final Study study =
      STAGE.study().interpreted().table("t", ROWS, table -> table.publicColumns("id", "w"));

  @Test
  void aBitFlippedInBothCopiesOfAPublicColumnNamesTheFile() throws IOException {
    for (Party party : Party.values()) {
      Path file = Path.of(study.path(party, "data/t/public/block-000000.parquet"));
      byte[] bytes = Files.readAllBytes(file);
      // The first two values of w, 65 and 66.
      int at = new String(bytes, StandardCharsets.ISO_8859_1).lastIndexOf("A\0\0\0\0\0\0\0B");
      bytes[at] ^= 2;
      Files.write(file, bytes);
    }

    assertThatThrownBy(() -> study.run("SELECT sum(w * x) FROM t"))
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("t/public/block-000000.parquet", "damaged");
  }

  @Test
  void theAnalystGetsARoundedIntervalAndUnderMinGroupNone() {
    study.table("guarded", ROWS, table -> table.publicColumns("id", "w").minGroup(5));
    String query = "SELECT count_if(x > 2), avg(x), sum(w) FROM %s WHERE id < 613";
    List<Answer> answers = study.run(query.formatted("t"), query.formatted("guarded"));

    assertThat(answers.get(0).columns()).allMatch(column -> column.interval().size() == 2);
    assertThat(answers.get(0).columns().get(0).interval())
        .containsExactly(BigInteger.ZERO, BigInteger.valueOf(640));
    assertThat(answers.get(1).columns()).flatMap(ResultColumn::interval).isEmpty();
  }

  @Test
  void theOracleReportsEveryWrongRow() {
    String query = "SELECT id, %s AS x FROM t WHERE id < 20";
    String altered = query.formatted("if(id IN (3, 17), 99, x)");
    List<Answer> answers = study.run(query.formatted("x"), query.formatted("x") + " ORDER BY id");

    assertThat(Oracle.difference(answers.get(0), study.plain().sql(altered)))
        .hasLineCount(4)
        .contains("[3, 3]", "[17, 3]", "[3, 99]", "[17, 99]");
    assertThat(Oracle.difference(answers.get(1), study.plain().sql(altered + " ORDER BY id")))
        .isEqualTo("row 4 is [3, 3], not [3, 99]\nrow 18 is [17, 3], not [17, 99]");
  }
}
