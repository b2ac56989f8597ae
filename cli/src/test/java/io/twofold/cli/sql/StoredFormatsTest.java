package io.twofold.cli.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Party;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.triples.Booking;
import io.twofold.spark.triples.Demand;
import io.twofold.spark.triples.TripleStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * What the commands stored under version 1 of the formats still serves. The archive is never made
 * anew. It holds a synthetic table, both parties' folders after a run of two statements, a general
 * stock, and a demand with its unused lot.
 */
class StoredFormatsTest {
  @RegisterExtension static final Stage STAGE = new Stage();
  private static final String DEALT_FOR = "SELECT sum(n * n) FROM t WHERE ok";

  private final Study study = STAGE.study().interpreted();
  private final Path root = Path.of(study.path(Party.ONE, "")).getParent();

  @BeforeEach
  void unpack() throws IOException {
    try (ZipInputStream zip =
        new ZipInputStream(getClass().getResourceAsStream("/stored/version-1.zip"))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        if (!entry.isDirectory()) {
          byte[] bytes = zip.readAllBytes();
          Study.STORAGE.write(
              Study.STORAGE.qualify(root.resolve(entry.getName()).toString()),
              out -> out.write(bytes));
        }
      }
    }
    study
        .plain()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(root.resolve("t.csv").toString())
        .createOrReplaceTempView("t");
  }

  private TripleStore.Summary triples() {
    return TripleStore.summarize(
            Study.STORAGE, Study.STORAGE.qualify(study.path(Party.ONE, "triples")))
        .orElseThrow();
  }

  @Test
  void resultsAndTheLedgerOpen() {
    List<Answer> answers = study.reveal("result");
    assertThat(answers)
        .hasSize(2)
        .allSatisfy(
            answer ->
                assertThat(Oracle.difference(answer, study.plain().sql(answer.sql()))).isEmpty());
    assertThat(triples().queries())
        .extracting(Booking::query)
        .isEqualTo(answers.stream().map(Answer::sql).toList());
    assertThat(triples().committed()).isEqualTo(2);
  }

  @Test
  void aDemandOpensAndItsLotServes() {
    Demand demand =
        Demand.FORMAT.read(
            Study.STORAGE, Study.STORAGE.qualify(root.resolve("demand.json").toString()));
    assertThat(demand.statements()).containsExactly(study.plan(DEALT_FOR).demand(Supply.SHAPED));
    assertThat(triples().shapedLots()).isOne();
    assertThat(study.differenceUndealt(DEALT_FOR)).isEmpty();
    assertThat(triples().shapedLots()).isZero();
  }

  @Test
  void theTableAndTheRestOfTheStockServe() {
    long before = triples().stockBytes();
    String query = "SELECT *, n * x AS product FROM t WHERE NOT ok <=> true OR n > 0";
    assertThat(study.differenceUndealt(query)).isEmpty();
    assertThat(triples().stockBytes()).isLessThan(before);
  }
}
