package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.spark.engine.Script;
import io.twofold.spark.engine.Statement;
import io.twofold.spark.sql.FaultyRun.Site;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Injects one fault into each of many runs, and prints the table of docs/integrity.md. The property
 * twofold.faults is the number for each query and site.
 */
@Tag("long")
class InjectedFaultsTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final String ROWS =
      "SELECT id, id % 4 AS site, pmod(hash(id), 80) AS age,"
          + " if(id % 9 = 0, NULL, pmod(hash(id, 1), 60) / 4 - 4) AS x FROM range(48)";

  private static final List<String> QUERIES =
      List.of(
          "SELECT site, median(x) FROM t GROUP BY site",
          "SELECT site, count(*), sum(x * age) FROM t WHERE age > 30 GROUP BY site",
          "SELECT site, avg(x) AS m FROM t GROUP BY site ORDER BY m",
          "SELECT id, x * age FROM t WHERE age > 40 ORDER BY id",
          "SELECT site, count(*), sum(x * age) FROM guarded WHERE age > 30 GROUP BY site");

  private enum Outcome {
    HARMLESS,
    CAUGHT_BY_CHECKSUM,
    CAUGHT_BY_REVEAL,
    SILENTLY_WRONG
  }

  private final Study study =
      STAGE
          .study()
          .interpreted()
          .table("t", ROWS, table -> table.publicColumns("id", "site"))
          .table("guarded", ROWS, table -> table.publicColumns("id", "site").minGroup(3));

  /** A query with each party's plan, and plain Spark's answer. */
  private record Subject(String sql, List<Statement> plans, Dataset<Row> expected) {}

  private Subject subject(String sql) {
    Dataset<Row> frame = study.plain().sql(sql);
    return new Subject(
        sql,
        Study.both(
            party ->
                Script.prepare(study.session(party, "plan", Profile.SEALED), List.of(sql)).get(0)),
        study.plain().createDataFrame(frame.collectAsList(), frame.schema()));
  }

  private Outcome outcome(Subject subject, FaultyRun run) {
    try {
      Study.both(
          party -> {
            var out = Study.STORAGE.qualify(study.path(party, "faulty"));
            Study.STORAGE.delete(out);
            run.run(party, subject.plans().get(party.id() - 1), subject.sql(), out);
            return out;
          });
    } catch (Failure stopped) {
      assertThat(stopped).hasMessageContaining("the dealer's checksum");
      return Outcome.CAUGHT_BY_CHECKSUM;
    }
    try {
      return Oracle.difference(study.reveal("faulty").get(0), subject.expected()).isEmpty()
          ? Outcome.HARMLESS
          : Outcome.SILENTLY_WRONG;
    } catch (Failure stopped) {
      assertThat(stopped).hasMessageContaining("statement 1 is wrong");
      return Outcome.CAUGHT_BY_REVEAL;
    }
  }

  private List<Outcome> inject(
      Subject subject, Site site, Party victim, int faults, Random random) {
    FaultyRun clean = new FaultyRun(random.nextLong(), site, victim, -1);
    assertThat(outcome(subject, clean)).as(subject.sql()).isEqualTo(Outcome.HARMLESS);
    List<Outcome> outcomes = new ArrayList<>();
    for (int i = 0; i < faults; i++) {
      int target = random.nextInt(clean.events());
      outcomes.add(outcome(subject, new FaultyRun(random.nextLong(), site, victim, target)));
    }
    return outcomes;
  }

  @Test
  void aWrongExpansionNeverGivesAWrongResultAndRevealCatchesSomeOtherFaults() {
    int faults = Integer.getInteger("twofold.faults", 4);
    Random random = new Random(Integer.getInteger("twofold.seed", 0));
    List<Outcome> all = new ArrayList<>();
    System.out.println("site, " + List.of(Outcome.values()) + ", query");
    for (String sql : QUERIES) {
      Subject subject = subject(sql);
      for (Site site : Site.values()) {
        List<Outcome> outcomes = new ArrayList<>();
        for (Party victim : Party.values()) {
          outcomes.addAll(inject(subject, site, victim, faults / 2, random));
        }
        List<Integer> counts =
            List.of(Outcome.values()).stream()
                .map(o -> Collections.frequency(outcomes, o))
                .toList();
        System.out.println(site + ", " + counts + ", " + sql);
        if (site == Site.EXPANSION) {
          assertThat(outcomes).isSubsetOf(Outcome.HARMLESS, Outcome.CAUGHT_BY_CHECKSUM);
        }
        all.addAll(outcomes);
      }
    }
    assertThat(all).contains(Outcome.CAUGHT_BY_CHECKSUM, Outcome.CAUGHT_BY_REVEAL);
  }
}
