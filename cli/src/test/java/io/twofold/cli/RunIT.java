package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every role on one machine, as real processes. */
class RunIT {
  private static final String VISITS =
      "visits=" + Shell.CHECKOUT.resolve("datasets/samples/visits.csv");

  @TempDir Path root;

  static List<ProcessHandle> parties(Shell.Running run) {
    return run.process()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains("deploy.SparkSubmit"))
        .toList();
  }

  @Test
  void theMainJobGivesPlainSparksAnswerFromTheUnpackedArchive() throws Exception {
    Path hie = Path.of(System.getProperty("twofold.referenceData"), "randhie.csv");
    assumeTrue(Files.exists(hie), "The reference data is absent");
    String sql =
        """

        SELECT site, count(*), avg(meddol), stddev(meddol), corr(xage, ln(1 + meddol)),
          sum(meddol / (1 + mdvis))
        FROM hie WHERE xage >= 18 AND income < 20000 GROUP BY site ORDER BY site
        """;
    Path home = Files.createDirectory(root.resolve("my tools"));
    try (Shell shell = new Shell(root, home.resolve("bin/twofold"))) {
      String archive = System.getProperty("twofold.archive");
      shell
          .start(List.of("tar", "-xzf", archive, "--strip-components=1", "-C", home.toString()))
          .await()
          .succeeded();
      Shell.Running run =
          shell.start("run --public site --format json --table", "hie=" + hie, "--sql", sql);
      run.awaitUntil(() -> parties(run).size() == 2);
      Outcome outcome = run.await();
      PlainSpark.csv(hie).createOrReplaceTempView("hie");
      PlainSpark.assertAgrees(outcome.succeeded(), sql);
      assertThat(outcome.err()).doesNotContain("WARN", "INFO", "log4j");
      assertThat(shell.temporary()).isEmptyDirectory();
    }
  }

  @Test
  void aQueryThatCannotRunOnSecretsIsRefusedByName() throws Exception {
    try (Shell shell = new Shell(root, Shell.LAUNCHER)) {
      Outcome outcome =
          shell.twofold("run --table", VISITS, "--sql", "SELECT xxhash64(cost) FROM visits");
      assertThat(outcome.status()).isEqualTo(2);
      assertThat(outcome.err()).contains("xxhash64").doesNotContain("\tat ");
      assertThat(outcome.out()).isEmpty();
      assertThat(shell.temporary()).isEmptyDirectory();
    }
  }

  @Test
  void aSignalLeavesNoFileAndNoProcess() throws Exception {
    try (Shell shell = new Shell(root, Shell.LAUNCHER)) {
      Shell.Running run =
          shell.start("run --table", VISITS, "--sql", "SELECT sum(cost * age) FROM visits");
      run.awaitUntil(() -> parties(run).size() == 2);
      List<ProcessHandle> parties = parties(run);
      run.process().destroy();
      assertThat(run.await().status()).isNotZero();
      assertThat(parties).noneMatch(ProcessHandle::isAlive);
      assertThat(shell.temporary()).isEmptyDirectory();
    }
  }
}
