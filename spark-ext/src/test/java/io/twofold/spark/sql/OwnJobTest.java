package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.twofold.api.Twofold;
import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.spark.engine.PartyEngine;
import io.twofold.spark.engine.Script;
import io.twofold.spark.triples.Dealing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.ui.SparkListenerDriverAccumUpdates;
import org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionStart;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import scala.jdk.javaapi.CollectionConverters;

/** The extension as a user's own job meets it: DataFrames, a general stock, EXPLAIN and the UI. */
class OwnJobTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private final Study study =
      STAGE
          .study()
          .table(
              "t",
              "SELECT id % 2 AS site, id % 17 / 4 AS x, id % 5 AS y FROM range(50)",
              table -> table.publicColumns("site"));

  private static Dataset<Row> byFrame(SparkSession spark) {
    return spark
        .table("t")
        .where("y > 1")
        .groupBy("site")
        .agg(functions.stddev("x"), functions.max("y"));
  }

  private static Dataset<Row> bySql(SparkSession spark) {
    return spark.sql("SELECT sum(sqrt(x) / y) FROM t");
  }

  @Test
  void severalQueriesRunOnOneGeneralStock() {
    Dealing.stock(
        study.plain(),
        32 << 20,
        study.path(Party.ONE, "triples"),
        study.path(Party.TWO, "triples"));
    String run = Study.newRun();
    Study.both(
        party -> {
          SparkSession spark = study.session(party, run, Profile.SEALED);
          Twofold.save(byFrame(spark), study.path(party, "first"));
          Twofold.save(bySql(spark), study.path(party, "second"));
          return run;
        });
    assertThat(Oracle.difference(study.reveal("first").get(0), byFrame(study.plain()))).isEmpty();
    assertThat(Oracle.difference(study.reveal("second").get(0), bySql(study.plain()))).isEmpty();
    assertThat(Path.of(study.path(Party.ONE, "triples/work"))).isEmptyDirectory();
  }

  /** The program for a stock reads the narrow factor wider than the one for a demand does. */
  @Test
  void aStockServesAFilteredProductOfGatheredShares() {
    Study wide =
        STAGE
            .study()
            .table(
                "t",
                "SELECT id, pmod(hash(id), 1000) AS n, decimal(id) * 100000000000000000 + 1 AS x FROM range(50)",
                table -> table.publicColumns("id"));
    String query = "SELECT sum(n * x) FROM t WHERE id % 3 > 0 AND n > 300";
    Dealing.stock(
        wide.plain(), 4 << 20, wide.path(Party.ONE, "triples"), wide.path(Party.TWO, "triples"));
    assertThat(wide.differenceUndealt(query)).isEmpty();
  }

  @Test
  void explainAndTheUiShowTheSecureOperators() throws Exception {
    List<SparkListenerEvent> events = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onOtherEvent(SparkListenerEvent event) {
            events.add(event);
          }
        };
    SparkContext context = study.plain().sparkContext();
    context.addSparkListener(listener);
    List<Answer> answers =
        study.run(
            "CREATE TEMP VIEW v AS SELECT x * y AS z FROM t; SELECT sum(z) FROM v; EXPLAIN SELECT sum(z) FROM v");
    context.listenerBus().waitUntilEmpty();
    context.removeSparkListener(listener);

    Matcher shown =
        Pattern.compile("SecureAggregate \\[sum.*] rows=50 rounds=\\d+ bytes=(\\d+)")
            .matcher(answers.get(1).rows().toString());
    assertThat(shown.find()).isTrue();
    assertThat(events)
        .anyMatch(
            e ->
                e instanceof SparkListenerSQLExecutionStart start
                    && start.physicalPlanDescription().contains("SecureAggregate"));
    Object predicted = Long.valueOf(shown.group(1));
    assertThat(events)
        .anyMatch(
            e ->
                e instanceof SparkListenerDriverAccumUpdates measured
                    && measured.accumUpdates().exists(update -> predicted.equals(update._2())));
  }

  @Test
  void thePeerIsNotToldWhichTablesAPartyHas() {
    String run = Study.newRun();
    List<Throwable> errors =
        Study.both(
            party -> {
              SparkSession spark = study.session(party, run, Profile.SEALED);
              String query = "SELECT sum(x) FROM " + (party == Party.ONE ? "missing" : "t");
              PartyEngine engine =
                  new PartyEngine(spark, CollectionConverters.asJava(spark.conf().getAll()));
              return catchThrowable(() -> engine.run(() -> Script.prepare(spark, List.of(query))));
            });
    assertThat(errors.get(0)).hasMessageContaining("The share tables are: t.");
    assertThat(errors.get(1))
        .hasMessageContaining("could not plan the SQL")
        .hasMessageNotContaining("share tables are");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "b"})
  void eachOfTwoTablesOfOneNameMustBeFromOneSharing(String mixed) throws IOException {
    Study renamed = STAGE.study().interpreted();
    for (String folder : List.of("a", "b", "again")) {
      renamed.table("t", "SELECT id AS x FROM range(10)", UnaryOperator.identity());
      for (Party party : Party.values()) {
        Path data = Path.of(renamed.path(party, "data"));
        Files.move(data.resolve("t"), data.resolve(folder));
      }
    }
    String query = "SELECT sum(x) FROM (SELECT x FROM a UNION ALL SELECT x FROM b)";
    assertThat(renamed.rows(query)).containsExactly(List.of(90L));

    Path data = Path.of(renamed.path(Party.TWO, "data"));
    Files.move(data.resolve(mixed), data.resolve("unused"));
    Files.move(data.resolve("again"), data.resolve(mixed));
    assertThatThrownBy(() -> renamed.run(query))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("sharing");
  }

  @Test
  void aFolderWithAnotherResultIsNotOverwritten() {
    String first = study.compute(Profile.SEALED, "SELECT sum(x) FROM t");
    String run = Study.newRun();
    assertThatThrownBy(
            () ->
                Study.both(
                    party -> {
                      Twofold.save(
                          bySql(study.session(party, run, Profile.SEALED)),
                          study.path(party, first));
                      return run;
                    }))
        .hasMessageContaining("already holds another result share");
    assertThat(
            Oracle.difference(
                study.reveal(first).get(0), study.plain().sql("SELECT sum(x) FROM t")))
        .isEmpty();
  }
}
