package io.twofold.cli.link;

import static io.twofold.protocols.Party.ONE;
import static io.twofold.protocols.Party.TWO;
import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.api.TableSharing;
import io.twofold.broker.EmbeddedBroker;
import io.twofold.datasets.reveal.Reveal;
import io.twofold.protocols.Party;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The job's jar under a plain spark-submit, against a broker that demands an OAuth token. */
@Tag("long")
class LoginHandlersIT {
  private static final Path HOME =
      Path.of(System.getProperty("twofold.checkout"), "cli/target/twofold").normalize();
  private static final String SQL = "SELECT sum(x * y) FROM t";
  private static final String OAUTH = "org.apache.kafka.common.security.oauthbearer.";
  private static final String LOGIN =
      OAUTH + "OAuthBearerLoginModule required unsecuredLoginStringClaim_sub=\"someone\";";
  private static final String OWN_HANDLER =
      "sasl.login.callback.handler.class=" + TokenLogin.class.getName();

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  private Path root;

  private final List<Jvm> drivers = new ArrayList<>();
  private EmbeddedBroker broker;
  private Site site;
  private String handlerJar;
  private String expected;

  @BeforeEach
  void setUp() throws IOException {
    broker =
        EmbeddedBroker.start(
            root.resolve("kafka"),
            0,
            Map.of(
                "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "OAUTHBEARER",
                "sasl.mechanism.inter.broker.protocol", "OAUTHBEARER",
                "listener.name.client.oauthbearer.sasl.jaas.config", LOGIN));
    site = Site.withKeys(root, broker.address());
    handlerJar = jarOf(TokenLogin.class);
    SparkSession spark = Trials.localSpark();
    Dataset<Row> table =
        spark.range(70_000).selectExpr("hash(id) % 1000 AS x", "hash(id, 1) % 1000 AS y");
    table.createOrReplaceTempView("t");
    expected = spark.sql(SQL).head().mkString();
    TableSharing.of(table, "t").writeTo(root + "/data1", root + "/data2");
    site.stock(spark, 64 << 20);
  }

  @AfterEach
  void stop() {
    drivers.forEach(Jvm::close);
    broker.close();
  }

  /** Party 1's cluster has the Kafka client of Spark 3.5, and party 2's has none. */
  @Test
  void aSitesOwnHandlerWorksWithTheClustersKafkaClientAndWithOurs() throws IOException {
    String older = System.getProperty("twofold.olderKafkaClient");
    assertThat(Path.of(older)).exists();

    submit(ONE, List.of(older), List.of("--jars", handlerJar), OWN_HANDLER);
    submit(TWO, List.of(), List.of("--jars", handlerJar), OWN_HANDLER);

    assertBothFinish();
  }

  @Test
  void aHandlerThatCannotSeeKafkaIsToldWhereToGo() throws IOException {
    Jvm misplaced = submit(ONE, List.of(handlerJar), List.of(), OWN_HANDLER);

    assertThat(misplaced.process().onExit().join().exitValue()).isOne();
    assertThat(misplaced.output()).contains("NoClassDefFoundError", "--jars");
  }

  @Test
  void aHandlerInTwofoldsClassPathAndKafkasSystemPropertiesWork() throws IOException {
    String token = Files.writeString(root.resolve("token"), token()).toUri().toString();
    String allowed = "-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=" + token;
    ProcessBuilder one = Jvm.twofold(root, "party " + flags(ONE, OWN_HANDLER), "--sql", SQL);
    one.environment().put("TWOFOLD_CLASSPATH", handlerJar);
    drivers.add(Jvm.start(one, root.resolve("party1.log")));
    ProcessBuilder two =
        command(
            TWO,
            List.of(),
            List.of("--jars", jarOf(UnsignedTokens.class)),
            "sasl.oauthbearer.jwt.validator.class=" + UnsignedTokens.class.getName(),
            "sasl.login.callback.handler.class=" + OAUTH + "OAuthBearerLoginCallbackHandler",
            "sasl.oauthbearer.token.endpoint.url=" + token);
    two.command().add(1, allowed);
    drivers.add(Jvm.start(two, root.resolve("party2.log")));

    assertBothFinish();
  }

  private void assertBothFinish() {
    Trials.awaitTrue(
        "both parties end", () -> drivers.get(0).hasSucceeded() & drivers.get(1).hasSucceeded());
    assertThat(Reveal.answers(Site.STORAGE, root + "/out1", root + "/out2").get(0).rows().get(0))
        .map(String::valueOf)
        .containsExactly(expected);
  }

  private Jvm submit(Party party, List<String> clusterJars, List<String> options, String... lines)
      throws IOException {
    Path log = Files.createTempFile(root, "party", ".log");
    drivers.add(Jvm.start(command(party, clusterJars, options, lines), log));
    return drivers.get(drivers.size() - 1);
  }

  private ProcessBuilder command(
      Party party, List<String> clusterJars, List<String> options, String... lines)
      throws IOException {
    List<String> classPath = new ArrayList<>(List.of(HOME + "/jars/*"));
    classPath.addAll(clusterJars);
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(Jvm.QUICK);
    command.add("@" + HOME + "/conf/jvm.options");
    command.add("-Dlog4j2.configurationFile=" + HOME + "/conf/log4j2.properties");
    command.addAll(List.of("-cp", String.join(":", classPath)));
    command.addAll(List.of("org.apache.spark.deploy.SparkSubmit", "--master", "local[2]"));
    command.addAll(List.of("--conf", "spark.ui.enabled=false"));
    command.addAll(options);
    command.add(HOME + "/jobs/twofold-party-job.jar");
    command.addAll(List.of(flags(party, lines).split(" ")));
    command.addAll(List.of("--sql", SQL));
    return new ProcessBuilder(command).directory(root.toFile());
  }

  /** Paths are relative to the test's folder. */
  private String flags(Party party, String... lines) throws IOException {
    List<String> properties = new ArrayList<>(List.of(lines));
    properties.addAll(
        List.of(
            "security.protocol=SASL_PLAINTEXT",
            "sasl.mechanism=OAUTHBEARER",
            "sasl.jaas.config=" + LOGIN));
    Files.write(root.resolve("kafka" + party.id()), properties);
    return ("--id %1$s --run login --kafka %3$s --kafka-properties kafka%1$s --data data%1$s"
            + " --triples triples%1$s --out out%1$s --key keys/party%1$s.key"
            + " --peer-key keys/party%2$s.pub")
        .formatted(party.id(), party.other().id(), broker.address());
  }

  private static String token() {
    long now = Instant.now().getEpochSecond();
    String claims = "{\"sub\":\"someone\",\"iat\":%s,\"exp\":%s}".formatted(now, now + 3600);
    return base64("{\"alg\":\"none\"}") + "." + base64(claims) + ".none";
  }

  private static String base64(String text) {
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(text.getBytes(StandardCharsets.UTF_8));
  }

  private String jarOf(Class<?> type) throws IOException {
    Path file = root.resolve(type.getSimpleName() + ".jar");
    String entry = type.getName().replace('.', '/') + ".class";
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file));
        InputStream bytes = type.getClassLoader().getResourceAsStream(entry)) {
      jar.putNextEntry(new JarEntry(entry));
      bytes.transferTo(jar);
    }
    return file.toString();
  }
}
