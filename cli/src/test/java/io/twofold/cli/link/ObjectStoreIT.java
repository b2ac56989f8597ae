package io.twofold.cli.link;

import static io.twofold.cli.link.Minio.BUCKET;
import static io.twofold.protocols.Party.ONE;
import static io.twofold.protocols.Party.TWO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.twofold.api.TableSharing;
import io.twofold.broker.EmbeddedBroker;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.storage.Storage;
import io.twofold.spark.triples.TripleStore;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Keys, data, triples and results on s3a://, with the connector added as docs/deployment.md says.
 */
@Tag("long")
class ObjectStoreIT {
  private static final String SQL = "SELECT count(*), sum(x * y) FROM t WHERE x < y";

  private static Minio minio;
  private static Storage storage;

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  private Path root;

  private final List<Jvm> started = new ArrayList<>();

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    Path program = Path.of(System.getProperty("twofold.minio", ""));
    assumeTrue(Files.isRegularFile(program), "-Dtwofold.minio names no MinIO server");
    minio = Minio.start(program, folder);
    storage = new Storage(minio.configuration(true));
  }

  @AfterAll
  static void stop() {
    if (minio != null) {
      minio.close();
    }
  }

  @AfterEach
  void endCommands() {
    started.forEach(Jvm::close);
  }

  @Test
  void aFileIsReplacedWholeOrNotAtAll() {
    var file = storage.qualify(BUCKET + "/replaced/file");
    storage.write(file, out -> out.write(1));
    storage.write(file, out -> out.write(2));
    Storage.Content broken =
        out -> {
          out.write(3);
          throw new IOException("the source is gone");
        };

    assertThatThrownBy(() -> storage.write(file, broken)).isInstanceOf(Failure.class);
    assertThat(storage.read(file, 10)).containsExactly(2);
    assertThat(storage.list(file.getParent())).containsExactly("file");
  }

  @Test
  void ofSeveralWhoCreateALedgerEntryOneWins() {
    for (int entry = 0; entry < 10; entry++) {
      var file = storage.qualify(BUCKET + "/ledger/" + entry);
      List<CompletableFuture<Boolean>> rivals =
          IntStream.range(0, 3)
              .mapToObj(i -> Both.start(() -> storage.create(file, new byte[] {(byte) i})))
              .toList();
      List<Boolean> won = rivals.stream().map(CompletableFuture::join).toList();

      assertThat(won).containsOnlyOnce(true);
      assertThat(storage.read(file, 10)).containsExactly(won.indexOf(true));
    }
  }

  @Test
  void aWrongSecretKeyIsReported() {
    Configuration settings = minio.configuration(true);
    settings.set("fs.s3a.secret.key", "not-the-password");
    settings.set("fs.s3a.impl.disable.cache", "true");
    Storage denied = new Storage(settings);

    assertThatThrownBy(() -> denied.list(denied.qualify(BUCKET + "/any")))
        .hasMessageContainingAll("AccessDenied", "credentials")
        .hasMessageNotContaining("not-the-password");
  }

  @Test
  void aKilledPartyResumes() throws IOException {
    try (OutputStream site = Files.newOutputStream(root.resolve("core-site.xml"))) {
      minio.configuration(false).writeXml(site);
    }
    SparkSession spark = Trials.localSpark();
    minio.settings().forEach(spark.sparkContext().hadoopConfiguration()::set);
    Dataset<Row> table =
        spark.range(6 << 16).selectExpr("hash(id) % 1000 AS x", "hash(id, 1) % 1000 AS y");
    table.createOrReplaceTempView("t");
    TableSharing.of(table, "t").writeTo(BUCKET + "/data1", BUCKET + "/data2");
    Stream.of(ONE, TWO).forEach(party -> PartyKeys.generate(storage, BUCKET + "/key" + party.id()));
    finish("plan --data @/data1 --out @/demand.json --sql", SQL);
    finish("deal --demand @/demand.json --out1 @/triples1 --out2 @/triples2");

    try (EmbeddedBroker broker = EmbeddedBroker.start(root.resolve("kafka"), 0)) {
      Jvm one = party(ONE, broker);
      Jvm two = party(TWO, broker);
      var work = storage.qualify(BUCKET + "/triples2/work");
      two.awaitUntil("a block is written", () -> hasBlock(work));
      two.close();
      assertThat(summary(TWO).committed()).as("commits before the kill").isZero();
      Jvm resumed = party(TWO, broker);
      Trials.awaitTrue("both parties end", () -> one.hasSucceeded() & resumed.hasSucceeded());
    }

    assertThat(finish("reveal @/out1 @/out2 --format csv").lines())
        .contains(spark.sql(SQL).head().mkString(","));
    assertThat(summary(TWO).queries()).hasSize(1);
    assertThat(finish("inspect @/triples2")).contains(SQL);
    assertThat(finish("inspect @/out2")).contains(SQL);
    assertThat(finish("inspect @/data1")).containsPattern("393,?216");
  }

  private static boolean hasBlock(org.apache.hadoop.fs.Path work) {
    return !storage.find(new org.apache.hadoop.fs.Path(work, "*/*/block-*")).isEmpty();
  }

  private static TripleStore.Summary summary(Party party) {
    var folder = storage.qualify(BUCKET + "/triples" + party.id());
    return TripleStore.summarize(storage, folder).orElseThrow();
  }

  private Jvm party(Party party, EmbeddedBroker broker) {
    return twofold(
        ("party --id %1$s --run s3 --kafka %3$s --data @/data%1$s --triples @/triples%1$s"
                + " --out @/out%1$s --key @/key%1$s.key --peer-key @/key%2$s.pub"
                + " --conf spark.twofold.lanes=1 spark.twofold.blocksInFlight=1 --sql")
            .formatted(party.id(), party.other().id(), broker.address()),
        SQL);
  }

  private String finish(String flags, String... more) {
    Jvm command = twofold(flags, more);
    Trials.awaitTrue("twofold " + flags + " ends", command::hasSucceeded);
    return command.output();
  }

  /** The flags are parted at spaces, and @ stands for the bucket. */
  private Jvm twofold(String flags, String... more) {
    ProcessBuilder command = Jvm.twofold(root, flags.replace("@", BUCKET), more);
    String connector =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar -> jar.matches(".*/(hadoop-aws|bundle|analyticsaccelerator-s3)-[^/]*"))
            .collect(Collectors.joining(File.pathSeparator));
    command.environment().put("TWOFOLD_CLASSPATH", connector);
    command.environment().put("HADOOP_CONF_DIR", root.toString());
    started.add(Jvm.start(command, root.resolve("command" + started.size() + ".log")));
    return started.get(started.size() - 1);
  }
}
