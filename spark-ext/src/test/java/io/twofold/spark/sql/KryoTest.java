package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Party;
import io.twofold.spark.triples.Dealing;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The owner, the dealer and the parties on a cluster that has Kryo, at its strictest. */
@Tag("long")
class KryoTest {
  @RegisterExtension
  static final Stage STAGE =
      new Stage(
          Map.of(
              "spark.serializer", "org.apache.spark.serializer.KryoSerializer",
              "spark.kryo.registrationRequired", "true",
              "spark.shuffle.compress", "false"));

  @Test
  void everyKindOfStepRunsOnSeveralBlocks() {
    Study study =
        STAGE
            .study()
            .table(
                "t",
                "SELECT id, concat('w', id % 5) AS ward, cast(id % 9 / 4 AS DECIMAL(9, 2)) AS w,"
                    + " pmod(hash(id), 200) AS x, id % 3 = 0 AS b FROM range(70000)",
                table -> table.publicColumns("id", "ward", "w"));
    study.assertLikeSpark(
        "SELECT ward, b, sum(w * x) FROM t WHERE id > 9 GROUP BY ward, b",
        "SELECT id, x FROM t WHERE x = 7 ORDER BY ward DESC, w, id");

    Dealing.stock(
        study.plain(),
        32 << 20,
        study.path(Party.ONE, "triples"),
        study.path(Party.TWO, "triples"));
    assertThat(study.differenceUndealt("SELECT sum(x * x) FROM t")).isEmpty();
  }
}
