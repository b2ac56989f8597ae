package io.twofold.cli.link;

import static io.twofold.protocols.Party.ONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.broker.EmbeddedBroker;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.apache.kafka.common.quota.ClientQuotaFilter;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real broker that says no: the run works all the same, or stops with the broker's reason. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BrokerRefusalsTest {
  private static final Products QUERY = Products.small(7);

  private static EmbeddedBroker broker;
  @TempDir private Path root;

  /** As a hosted service does; the topic's name chooses the rule. */
  public static final class Policy implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata request) {
      if (request.topic().endsWith("no-segments")
          && request.configs().containsKey("segment.bytes")) {
        throw new PolicyViolationException("segment.bytes may not be set");
      }
      if (request.topic().endsWith("no-settings") && !request.configs().isEmpty()) {
        throw new PolicyViolationException("No setting may be set");
      }
      if (request.topic().endsWith("no-topics")) {
        throw new PolicyViolationException("Topics are ordered from the help desk");
      }
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @BeforeAll
  static void start(@TempDir Path folder) {
    broker =
        EmbeddedBroker.start(
            folder, 0, Map.of("create.topic.policy.class.name", Policy.class.getName()));
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"no-segments", "no-settings"})
  void aServiceThatRefusesTopicSettingsServes(String run) {
    Site site = dealt(broker, QUERY);
    Both.results(party -> run(site, QUERY, party, run));
    site.assertRight(run, QUERY);
  }

  @Test
  void aPolicyIsQuoted() {
    assertStops(broker, "no-topics", "PolicyViolation", "help desk", "--topic");
  }

  @Test
  void aCollidingNameIsNamed() {
    Topics.at(broker.address()).create("twofold-study.7", 1);
    assertStops(broker, "study_7", "collides", "twofold-study.7", "another --run name");
  }

  @Test
  void tooFewBrokersAreNamed() {
    Map<String, String> settings = Map.of("default.replication.factor", "3");
    try (EmbeddedBroker alone = EmbeddedBroker.start(root.resolve("kafka"), 0, settings)) {
      assertStops(alone, "few", "InvalidReplicationFactor", "default.replication.factor");
    }
  }

  @Test
  @Tag("long")
  void tooFewReplicasInSyncAreNamed() throws Exception {
    String controller = "127.0.0.1:" + freePort();
    int port = freePort();
    Map<String, String> first =
        Map.of(
            "listeners",
            "CLIENT://127.0.0.1:" + port + ",CONTROLLER://" + controller,
            "controller.quorum.voters",
            "1@" + controller);
    try (EmbeddedBroker leader = EmbeddedBroker.start(root.resolve("kafka1"), port, first);
        Admin admin = Admin.create(Topics.at(leader.address()).config())) {
      EmbeddedBroker follower = join(Topics.await(admin.describeCluster().clusterId()), controller);
      try {
        List<Integer> both = List.of(1, 2);
        NewTopic topic =
            new NewTopic("twofold-unsynced", Map.of(0, both, 1, both, 2, both))
                .configs(Map.of("min.insync.replicas", "2"));
        Topics.await(admin.createTopics(List.of(topic)).all());
      } finally {
        follower.close();
      }
      Trials.awaitTrue(
          "the follower is missed",
          () -> Topics.await(admin.describeCluster().nodes()).size() == 1);

      assertStops(leader, "unsynced", "NotEnoughReplicas", "min.insync.replicas");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"producer_byte_rate", "consumer_byte_rate"})
  @Tag("long")
  void bothPartiesNameTheQuotaThatStopsOneOfThem(String quota) throws IOException {
    Products large = new Products(7, List.of(1 << 17), 1 << 16, 2);
    Site site = dealt(broker, large);
    limit(quota, 5_000);
    String limited = Files.writeString(root.resolve("limited"), "client.id=" + quota).toString();
    String free = Files.writeString(root.resolve("free"), "client.id=free").toString();

    List<Throwable> errors =
        Both.errors(
            party -> {
              String file = party == ONE ? limited : free;
              return run(site, large, party, quota, "kafkaProperties", file, "timeout", "12");
            });

    assertThat(errors)
        .allSatisfy(error -> assertThat(error).hasMessageContaining("throttled party 1"));
    Both.results(party -> run(site, large, party, quota));
    site.assertRight(quota, large);
  }

  private static void limit(String quota, double bytesPerSecond) {
    var client = new ClientQuotaEntity(Map.of(ClientQuotaEntity.CLIENT_ID, quota));
    var limit = new ClientQuotaAlteration.Op(quota, bytesPerSecond);
    try (Admin admin = Admin.create(Topics.at(broker.address()).config())) {
      Topics.await(
          admin
              .alterClientQuotas(List.of(new ClientQuotaAlteration(client, List.of(limit))))
              .all());
      Trials.awaitTrue(
          "the broker knows the quota",
          () ->
              Topics.await(admin.describeClientQuotas(ClientQuotaFilter.all()).entities())
                  .containsKey(client));
    }
  }

  /** Starts broker 2 of the cluster that has this controller. */
  private EmbeddedBroker join(String cluster, String controller) throws Exception {
    String folder = root.resolve("kafka2").toString();
    new Formatter()
        .setPrintStream(
            new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
        .setNodeId(2)
        .setClusterId(cluster)
        .setDirectories(List.of(folder))
        .setMetadataLogDirectory(folder)
        .setControllerListenerName("CONTROLLER")
        .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
        .run();
    int port = freePort();
    return EmbeddedBroker.start(
        Path.of(folder),
        port,
        Map.of(
            "process.roles",
            "broker",
            "node.id",
            "2",
            "listeners",
            "CLIENT://127.0.0.1:" + port,
            "controller.quorum.voters",
            "1@" + controller));
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private void assertStops(EmbeddedBroker at, String run, String... words) {
    Site site = Site.withKeys(root, at.address());
    assertThatThrownBy(() -> run(site, QUERY, ONE, run))
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll(words);
  }

  private Site dealt(EmbeddedBroker at, Products query) {
    Site site = Site.withKeys(root, at.address());
    site.deal(Trials.localSpark(), query, 1);
    return site;
  }

  private static Object run(Site site, Products query, Party party, String run, String... changes) {
    return site.run(
        Trials.localSpark(), site.settings(party, run, changes), query, Products.Watcher.NONE);
  }
}
