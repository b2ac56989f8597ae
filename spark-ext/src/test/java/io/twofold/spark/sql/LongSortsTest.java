package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.triples.Dealing;
import io.twofold.spark.triples.Demand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The plans that only a long table gets, since they sort fewer rows or bits. */
class LongSortsTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  /** Each value of k occurs, and so does NULL. There are many ties in x. */
  private static Study study(int rows) {
    return STAGE
        .study()
        .table(
            "t",
            """
            SELECT id, nullif(pmod(hash(id), 2049), 2048) AS k, nullif(pmod(hash(id, 1), 400) - 150, 7) AS x,
              chr(97 + pmod(hash(id, 2), 26)) || chr(97 + id %% 7) AS word, id %% 3 AS site
            FROM range(%d)"""
                .formatted(rows),
            table -> table.publicColumns("site"))
        .table(
            "d",
            "SELECT if(id < 1090, id, NULL) AS k, 'n' || id % 700 AS name, id % 11 AS y FROM range(1100)",
            table -> table.unique("k"));
  }

  private static String outline(Study study, String query) {
    return study.plan(query).outline().stream()
        .map(each -> each.name() + each.summary())
        .collect(Collectors.joining("\n"));
  }

  @Test
  void extremesGroupsAndFirstRowsAreRight() {
    Study study = study(16_411);
    String extremes =
        "SELECT min(x), max(word), max(x) FILTER (WHERE x > 999), min(x) FILTER (WHERE x > 248) FROM t";
    String groups = "SELECT k, min(x), max(x), count(*) FROM t WHERE x <> 3 OR k < 99 GROUP BY k";
    String late =
        "SELECT t.k, name, y, sum(x) AS s FROM t JOIN d ON t.k = d.k GROUP BY 1, 2, 3 ORDER BY s, k LIMIT 9";
    String first = "SELECT id, word FROM t ORDER BY x DESC LIMIT 70";

    assertThat(outline(study, extremes)).contains("SecureExtreme");
    assertThat(outline(study, groups)).contains("SecureCompact[at most 8192 rows]");
    assertThat(outline(study, late))
        .containsSubsequence("SecureSortGroup", " by k]", "at most 1100 rows", "SecureLookupJoin");
    assertThat(outline(study, first)).contains("the first 70", "at most 70 rows");
    study.assertLikeSpark(extremes, groups, late);
    // Ties follow the input's rows.
    assertThat(
            Oracle.difference(
                study.run(first).get(0), study.plain().sql(first.replace("DESC", "DESC, id"))))
        .isEmpty();
  }

  @Test
  void aKeyThatMayBeNullOrPublicKeepsItsPlan() {
    Study study = study(9_000);

    assertThat(outline(study, "SELECT k, name, count(*) FROM d GROUP BY k, name"))
        .contains("by k, name");
    assertThat(outline(study, "SELECT site, x FROM t ORDER BY x LIMIT 5"))
        .doesNotContain("SecureCompact");
    study.assertLikeSpark(
        "SELECT k, name, count(*) FROM d GROUP BY k, name",
        "SELECT format_number(site, 1), id FROM (SELECT * FROM t WHERE k = 5 ORDER BY x, id LIMIT 64)");
  }

  @Test
  void aShortenedSideDoesNotLowerTheBoundOfAJoin() {
    String query =
        "SELECT sum(a.x * b.x) FROM (SELECT * FROM t ORDER BY id LIMIT 1000) a JOIN t b ON a.k = b.k";

    assertThat(outline(study(9_000), query))
        .containsSubsequence("at most 1000 rows", "at most 18000 rows");
  }

  /** With no memory for them, the same steps go through Spark's tasks and files. */
  @ParameterizedTest
  @Tag("long")
  @ValueSource(strings = {"1k", "128m"})
  void theSameHoldsOverSeveralBlocks(String memory) {
    Study study = study(70_003);
    study.configure(Blocks.MEMORY_SETTING, memory);

    study.assertLikeSpark(
        "SELECT min(x), max(x / 3), min(word) FROM t WHERE k <> 9",
        "SELECT k, min(x), max(word), median(x), avg(x) FROM t GROUP BY k HAVING count(*) > 30",
        "SELECT x, max(id), min(id) FILTER (WHERE k < 3) FROM t WHERE site > 0 GROUP BY x, word",
        "SELECT name, sum(x), max(x) FROM t JOIN d USING (k) GROUP BY name ORDER BY 2 DESC, 1 LIMIT 12 OFFSET 3",
        "SELECT d.k, name, count(t.id) FROM d LEFT JOIN t ON t.k = d.k AND word LIKE 'a%' GROUP BY 1, 2",
        "SELECT id, word FROM (SELECT * FROM t ORDER BY word DESC, x NULLS LAST, id LIMIT 1000) WHERE k < 999 ORDER BY id",
        "SELECT id FROM t WHERE k = 1 AND x > 200 ORDER BY x, id LIMIT 1",
        "SELECT count(*), sum(a.x) FROM t a WHERE EXISTS (SELECT 1 FROM t b WHERE a.k = b.k AND b.x < a.x)",
        "SELECT site, sum(x) FROM t WHERE site <> 1 GROUP BY site");
  }

  /** Fails the party that sends one chosen record. */
  public static final class Crash
      implements ProducerInterceptor<byte[], byte[]>, ConsumerInterceptor<Object, Object> {
    static final AtomicInteger RECORDS_LEFT = new AtomicInteger();

    @Override
    public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
      if (record.partition() > 0 && RECORDS_LEFT.decrementAndGet() == 0) {
        throw new AssertionError("The chosen record");
      }
      return record;
    }

    @Override
    public void onAcknowledgement(RecordMetadata metadata, Exception error) {}

    @Override
    public ConsumerRecords<Object, Object> onConsume(ConsumerRecords<Object, Object> records) {
      return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void close() {}

    @Override
    public void configure(Map<String, ?> settings) {}
  }

  @Test
  @Tag("long")
  void aSortInMemoryResumesUnderAnotherSetting(@TempDir Path folder) throws IOException {
    Path properties =
        Files.writeString(
            folder.resolve("crash.properties"), "interceptor.classes=" + Crash.class.getName());
    Study study =
        study(140_003).set("kafkaProperties", properties.toString()).set("moveMemory", "8m");
    String query =
        "SELECT sum(id * r) FROM (SELECT id, row_number() OVER (ORDER BY x, k, id) AS r FROM t)";
    Demand demand = new Demand(List.of(study.plan(query).demand(Supply.SHAPED)));
    Dealing.forDemand(
        study.plain(),
        demand,
        1,
        study.path(Party.ONE, "triples"),
        study.path(Party.TWO, "triples"));
    String run = Study.newRun();

    for (String memory : List.of("1k", "128m", "1k")) {
      Crash.RECORDS_LEFT.set(130);
      assertThatThrownBy(() -> study.runOnOrder(run, query))
          .hasStackTraceContaining("AssertionError");
      study.set("moveMemory", memory);
    }

    assertThat(Oracle.difference(study.runOnOrder(run, query).get(0), study.plain().sql(query)))
        .isEmpty();
    assertThat(Path.of(study.path(Party.ONE, "triples/work"))).isEmptyDirectory();
  }
}
