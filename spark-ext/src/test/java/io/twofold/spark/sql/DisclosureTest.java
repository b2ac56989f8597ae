package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.ResultColumn;
import io.twofold.spark.format.ResultManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What Kafka's operator and the analyst see of a whole query. */
class DisclosureTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study shared(String x, String kind) {
    return STAGE
        .study()
        .table(
            "t",
            "SELECT id, if(id = 0, NULL, %s) AS x, if(id < 2, id = 1, %s) AS kind FROM range(200)"
                .formatted(x, kind),
            table -> table.publicColumns("id").range("x", "-100", "100"));
  }

  @Test
  void messagesHaveTheSameSizesAndOrderForAnyTableOfOneShape(@TempDir Path folder)
      throws IOException {
    Path properties =
        Files.writeString(
            folder.resolve("tap.properties"), "interceptor.classes=" + Tap.class.getName());
    String[] queries = {
      "SELECT kind, avg(ln(x)) AS m, max(x) FROM t WHERE x > 0 GROUP BY kind ORDER BY m LIMIT 1",
      "SELECT 1 / x FROM t WHERE kind ORDER BY id"
    };
    String varied =
        shared("id - 100", "id % 2 = 0")
            .set("kafkaProperties", properties.toString())
            .compute(Profile.SEALED, queries);
    String flat =
        shared("0L", "false")
            .set("kafkaProperties", properties.toString())
            .compute(Profile.SEALED, queries);

    assertThat(Tap.sizes(varied).get(1)).hasSizeGreaterThan(50);
    assertThat(Tap.sizes(flat)).isEqualTo(Tap.sizes(varied));
  }

  @Test
  void theAnalystGetsZerosForFilteredRowsInAnOrderThatHidesWhichPassed() {
    Study study = shared("id - 100", "id < 100");
    String run = study.compute(Profile.SEALED, "SELECT id, x FROM t WHERE kind ORDER BY id");
    Map<String, Limbs> one = fields(study, Party.ONE, run);
    Map<String, Limbs> two = fields(study, Party.TWO, run);
    List<ResultColumn> columns = study.reveal(run).get(0).columns();

    List<Integer> present = new ArrayList<>();
    for (int row = 0; row < 200; row++) {
      if ((one.get("present").limb(0)[row] ^ two.get("present").limb(0)[row]) == 1) {
        present.add(row);
        continue;
      }
      assertThat(one.get("rank").limb(0)[row] + two.get("rank").limb(0)[row]).isZero();
      for (ResultColumn column : columns) {
        long sum = one.get(column.field()).limb(0)[row] + two.get(column.field()).limb(0)[row];
        assertThat(sum << (64 - column.bits())).isZero();
        assertThat(one.get(Flag.fieldOf(column.field())).limb(0)[row])
            .isEqualTo(two.get(Flag.fieldOf(column.field())).limb(0)[row]);
      }
    }
    assertThat(present).hasSize(99);
    // Rows 1 to 99 passed; by chance about half of them stay in the first half.
    assertThat(present.stream().filter(row -> row < 100).count()).isBetween(25L, 75L);
  }

  private static Map<String, Limbs> fields(Study study, Party party, String run) {
    var folder = Study.STORAGE.qualify(study.path(party, run));
    ResultManifest.Statement statement =
        ResultManifest.FORMAT.read(Study.STORAGE, ResultManifest.file(folder)).statements().get(0);
    Map<String, Integer> wanted = new HashMap<>();
    List.of("present", "rank", "c0", "c0_flags", "c1", "c1_flags")
        .forEach(field -> wanted.put(field, 64));
    return statement.blocks(folder, party.id()).read(Study.STORAGE, 0, wanted);
  }
}
