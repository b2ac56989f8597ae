package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The refusals that refusals.sql cannot state. */
class RefusalTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  @BeforeAll
  static void share() {
    study =
        STAGE
            .study()
            .table(
                "t",
                "SELECT id, id * 100000 AS x, id / 7 AS y, concat('n', id) AS name, id % 100 AS k FROM range(5000)",
                table -> table.publicColumns("id"));
  }

  @Test
  void aQueryTooDeepToPlanIsRefused() {
    assertThatThrownBy(
            () ->
                study.plan(
                    "SELECT " + "abs(".repeat(20_000) + "x" + ")".repeat(20_000) + " FROM t"))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("nested too deeply");
    assertThatThrownBy(
            () ->
                study.plan(
                    "SELECT sum(" + "(".repeat(50_000) + "x" + "+1)".repeat(50_000) + ") FROM t"))
        .hasMessageContaining("nested too deeply");
  }

  @Test
  void thePaperProfileNeedsTheOwnersConsent() {
    assertThatThrownBy(() -> study.run(Profile.PAPER, "SELECT sum(ln(x)) FROM t"))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("--allow-paper");
  }

  @Test
  void noActionReadsAShareTableInTheClear(@TempDir Path folder) {
    Dataset<Row> table = study.session(Party.ONE, "actions", Profile.SEALED).table("t");
    List<Runnable> actions =
        List.of(
            table::collectAsList,
            table::show,
            table::count,
            () -> table.javaRDD().count(),
            () -> table.write().parquet(folder.resolve("copy").toString()),
            () -> table.select("x").cache().count());
    for (Runnable action : actions) {
      assertThatThrownBy(action::run).hasMessageContaining("Twofold.save");
    }
    assertThat(folder).isEmptyDirectory();
  }
}
