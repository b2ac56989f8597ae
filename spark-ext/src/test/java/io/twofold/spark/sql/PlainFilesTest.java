package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.twofold.api.Twofold;
import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.spark.engine.Script;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An analyst's script reads plain files, and none of Twofold's own. */
class PlainFilesTest {
  @RegisterExtension static final Stage STAGE = new Stage();
  @TempDir static Path plain;

  private static Study study;
  private static Path own;

  @BeforeAll
  static void share() throws IOException {
    study = shared();
    study.compute(Profile.SEALED, "SELECT sum(x * x) FROM t");
    own = Path.of(study.path(Party.ONE, ""));
    Files.createDirectories(plain.resolve("lists"));
    Files.writeString(plain.resolve("lists/weights.csv"), "id;weight\n1;10\n2;20\n");
    Files.createDirectories(plain.resolve("links/deep"));
    Files.createSymbolicLink(plain.resolve("links/deep/table"), own.resolve("data/t/public"));
    Files.createSymbolicLink(plain.resolve("lists-link"), plain.resolve("lists"));
    Files.copy(own.resolve("party.key"), plain.resolve("copy.txt"));
    Files.copy(own.resolve("data/t/shares/block-000000.parquet"), plain.resolve("copy.parquet"));
    Files.createLink(
        own.resolveSibling("hard.parquet"), own.resolve("data/t/public/block-000000.parquet"));
  }

  private static Study shared() {
    return STAGE
        .study()
        .interpreted()
        .table("t", "SELECT id, id * 3 AS x FROM range(20)", table -> table.publicColumns("id"));
  }

  @Test
  void viewsSettingsVariablesAndFunctionsWork() {
    List<Answer> answers =
        study.run(
            """
            SET spark.sql.shuffle.partitions = 3; SET TIME ZONE 'UTC'; SET least = 2; -- a comment; with a semicolon
            CREATE TEMPORARY VIEW w USING csv OPTIONS (path '%1$s/lists/*.csv', header true, sep ';', inferSchema true);
            CREATE TEMPORARY FUNCTION g(x INT) RETURNS INT RETURN x + 1;
            CREATE TEMPORARY FUNCTION h(x BIGINT, by INT DEFAULT 2) RETURNS BIGINT RETURN g(int(x)) * by;
            SELECT sum(g(int(x)) * weight), max(h(x)) FROM t JOIN w USING (id) WHERE id >= ${least} - 1;
            DROP VIEW w; DROP VIEW IF EXISTS w;
            SELECT count(*), ';' FROM text.`%1$s/lists-link`"""
                .formatted(plain));
    assertThat(answers.get(0).rows()).containsExactly(List.of(4L * 10 + 7 * 20, 14L));
    assertThat(answers.get(1).rows()).containsExactly(List.of(3L, ";"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "OWN/data/t/public",
        "file://OWN/data/t/shares/block-000000.parquet",
        "OWN/data/absent",
        "OWN/triples/../party.key",
        "OWN/dat?/*/{public,none}",
        "OWN/*.key",
        "OWN",
        "OWN/../party2/data/t/public",
        "OWN/../party2/triples/ledger",
        "OWN/run*/result-*",
        "OWN/../hard.parquet",
        "PLAIN/links",
        "PLAIN/links/*/table/*.parquet",
        "PLAIN/copy.txt",
        "PLAIN/copy.parquet"
      })
  void ownFilesAreReadByNoPathGlobOrLink(String pattern) {
    String path = pattern.replace("OWN", own.toString()).replace("PLAIN", plain.toString());
    for (String sql :
        List.of(
            "SELECT * FROM parquet.`%s`",
            "EXPLAIN WITH w AS (SELECT 1 FROM TEXT.`%s`) SELECT (SELECT count(*) FROM w)",
            "CREATE TEMPORARY VIEW v USING json OPTIONS (PATH '%s')",
            "CREATE TEMPORARY VIEW v AS SELECT * FROM csv.`%s`",
            "CREATE TEMPORARY FUNCTION f() RETURNS BIGINT RETURN (SELECT count(*) FROM text.`%s`)",
            "DESCRIBE csv.`%s`")) {
      assertThatThrownBy(() -> study.plan(sql.formatted(path)), sql)
          .isInstanceOf(Refusal.class)
          .hasMessageContaining("Twofold's own files");
    }
  }

  @Test
  void anOperatorConfinesPlainFilesToSomeFolders() throws IOException {
    Path outside = Files.writeString(plain.resolve("outside.csv"), "1\n");
    Path allowed = Files.createDirectory(plain.resolve("allowed"));
    Files.writeString(allowed.resolve("inside.csv"), "1\n");
    Files.createSymbolicLink(allowed.resolve("link.csv"), outside);
    Study confined = shared().set("plainFiles", allowed.toString());
    assertThat(
            confined.plan("SELECT * FROM csv.`%s/inside.csv`".formatted(allowed)).result().rows())
        .isOne();
    for (Object path :
        List.of(
            outside,
            allowed,
            allowed + "/../outside.csv",
            allowed + "-too/a.csv",
            plain + "/*/inside.csv")) {
      assertThatThrownBy(() -> confined.plan("SELECT * FROM csv.`%s`".formatted(path)))
          .isInstanceOf(Refusal.class)
          .hasMessageContaining("--plain-files");
    }
    assertThatThrownBy(
            () ->
                confined
                    .set("plainFiles", "none")
                    .plan("SELECT * FROM csv.`%s/inside.csv`".formatted(allowed)))
        .hasMessageContaining("--plain-files");
  }

  @Test
  void aFolderWhoseLogNamesItsFilesIsRefused() throws IOException {
    Path log = Files.createDirectories(plain.resolve("streamed/_spark_metadata"));
    Files.writeString(log.resolve("0"), "v1");
    assertThatThrownBy(() -> study.plan("SELECT * FROM text.`%s`".formatted(log.getParent())))
        .hasMessageContaining("_spark_metadata");
  }

  @Test
  void aGlobalViewDoesNotLetAScriptDropAnotherOfItsName() {
    SparkSession spark = study.session(Party.ONE, Study.newRun(), Profile.SEALED);
    spark.sql("CREATE VIEW lasting AS SELECT 1");
    String script = "CREATE GLOBAL TEMPORARY VIEW lasting AS SELECT 1; DROP VIEW lasting; SELECT 1";
    assertThatThrownBy(() -> Script.plan(spark, List.of(script)))
        .hasMessageContaining("cannot drop it");
    spark.sql("DROP VIEW lasting");
  }

  @Test
  void nothingIsWrittenUnderExplain() {
    Path target = plain.resolve("written");
    assertThatThrownBy(
            () ->
                study.plan(
                    "EXPLAIN EXECUTE IMMEDIATE 'INSERT OVERWRITE DIRECTORY \"%s\" USING csv SELECT 1'"
                        .formatted(target)))
        .isInstanceOf(Refusal.class);
    assertThat(target).doesNotExist();
  }

  @Test
  void plainFilesThatDifferAreRefusedAndThePeerGetsNoPlainDigest() throws IOException {
    String run = Study.newRun();
    List<Throwable> errors =
        Study.both(
            party -> {
              SparkSession spark = study.session(party, run, Profile.SEALED);
              spark.sql(
                  "CREATE TEMP VIEW w AS SELECT id, if(id = 3, %d, id) AS v FROM range(9)"
                      .formatted(party.id()));
              return catchThrowable(
                  () ->
                      Twofold.save(
                          spark.sql("SELECT sum(x * v) FROM t JOIN w USING (id)"),
                          study.path(party, run)));
            });
    assertThat(errors)
        .allSatisfy(
            error ->
                assertThat(error.getMessage())
                    .contains("differ in the public values that the query reads, in statement 1")
                    .doesNotContainPattern("[0-9a-f]{16}"));
  }
}
