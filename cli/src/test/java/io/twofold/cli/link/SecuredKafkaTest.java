package io.twofold.cli.link;

import static io.twofold.protocols.Party.ONE;
import static org.apache.kafka.common.acl.AclOperation.ALTER;
import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.DELETE;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.run.PartySettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The rights that are given here are those of docs/deployment.md. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Tag("long")
class SecuredKafkaTest {
  private static final Products QUERY = Products.small(3);

  private static SecuredBroker broker;
  private Site site;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    broker = new SecuredBroker(folder);
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  @BeforeEach
  void makeSite(@TempDir Path root) {
    site = Site.withKeys(root, broker.address());
  }

  @Test
  void aRunMakesAndRemovesItsOwnTopic() {
    broker.allow("twofold-own", READ, WRITE, CREATE, ALTER, DELETE);
    runBoth("own");
    Trials.awaitTrue("the topic is gone", () -> !broker.topics().names().contains("twofold-own"));
  }

  @Test
  void aTopicMadeBeforehandIsEmptiedAndServesAgain() {
    broker.topics().create("emptied", 5);
    broker.allow("emptied", READ, WRITE, DELETE);
    for (String run : List.of("first", "second")) {
      runBoth(run, "topic", "emptied");
      Trials.awaitTrue("the topic is empty", () -> recordsIn("emptied", 5) == 0);
    }
  }

  @Test
  void readingAndWritingAreRightsEnough() {
    broker.topics().create("kept", 3);
    broker.allow("kept", READ, WRITE);
    runBoth("first", "topic", "kept");
    int first = recordsIn("kept", 3);
    runBoth("second", "topic", "kept");
    assertThat(recordsIn("kept", 3)).isGreaterThan(first);
    assertThat(first).isGreaterThan(2 * QUERY.batches() * QUERY.rounds());
  }

  @Test
  void aTopicThatIsTooSmallOrAbsentIsRefused() {
    broker.topics().create("small", 1);
    broker.allow("small", READ, WRITE);
    for (String topic : List.of("small", "small-and-absent")) {
      assertThat(failure(line -> line, "topic", topic))
          .isInstanceOf(Refusal.class)
          .hasMessageContainingAll(topic, "fewer than 3 partitions");
    }
  }

  @Test
  void aMissingRightIsNamed() {
    assertThat(failure(line -> line)).hasMessageContainingAll("denies", "twofold-denied");
    broker.topics().create("unreadable", 3);
    broker.allow("unreadable", WRITE);
    assertThat(failure(line -> line, "topic", "unreadable")).hasMessageContaining("denies");
  }

  @Test
  void aWrongPasswordIsNamedAndNotShown() {
    assertThat(failure(line -> line.replace("\";", "x\";")))
        .hasMessageContaining("refused the login");
  }

  @Test
  void anUntrustedCertificateIsNamed() {
    assertThat(failure(line -> line.startsWith("ssl.") ? "" : line))
        .hasMessageContainingAll("TLS", "trust store");
  }

  @Test
  void aMalformedLoginIsNamedAndNotShown() {
    assertThat(failure(line -> line.replace("password=\"", "password= x \"")))
        .hasMessageContaining("client properties file");
  }

  @Test
  void aClientWithoutTlsGetsNowhere() {
    assertThat(failure(line -> "", "timeout", "2"))
        .hasMessageContainingAll("does not answer", "TLS settings");
  }

  private void runBoth(String run, String... changes) {
    SparkSession spark = Trials.localSpark();
    site.deal(spark, QUERY, 1);
    Both.results(
        p ->
            site.run(spark, settings(p, run, line -> line, changes), QUERY, Products.Watcher.NONE));
    site.assertRight(run, QUERY);
  }

  private Throwable failure(UnaryOperator<String> edit, String... changes) {
    PartySettings settings = settings(ONE, "denied", edit, changes);
    Throwable error =
        catchThrowable(() -> site.run(Trials.localSpark(), settings, QUERY, Products.Watcher.NONE));
    assertThat(error).isInstanceOfAny(Failure.class, Refusal.class);
    assertThat(ExceptionUtils.getStackTrace(error)).doesNotContain(SecuredBroker.PASSWORD);
    return error;
  }

  private PartySettings settings(
      Party party, String run, UnaryOperator<String> edit, String... changes) {
    List<String> all = new ArrayList<>(List.of(changes));
    all.addAll(List.of("kafkaProperties", broker.properties(party, edit)));
    return site.settings(party, run, all.toArray(String[]::new));
  }

  private static int recordsIn(String topic, int partitions) {
    return IntStream.range(0, partitions).map(p -> broker.topics().read(topic, p).size()).sum();
  }
}
