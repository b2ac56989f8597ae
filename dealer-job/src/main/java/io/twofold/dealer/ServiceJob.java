package io.twofold.dealer;

import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.channel.DealerLine;
import io.twofold.spark.channel.KafkaAccess;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.job.JobFlags;
import io.twofold.spark.job.KafkaFlags;
import io.twofold.spark.orders.DealerService;
import io.twofold.spark.storage.Storage;
import io.twofold.spark.triples.ByteSize;
import io.twofold.spark.triples.OrderedLots;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The dealer as a service. */
@Command(
    name = "dealer",
    sortOptions = false,
    description = "Deals what both parties order, and sends each its half through Kafka.")
public final class ServiceJob {
  @Mixin private KafkaFlags kafka;

  @Option(
      names = "--key",
      required = true,
      paramLabel = "FILE",
      description = "The dealer's .key file.")
  private String key;

  @Option(
      names = "--party1-key",
      required = true,
      paramLabel = "FILE",
      description = "Party 1's .pub file.")
  private String party1Key;

  @Option(
      names = "--party2-key",
      required = true,
      paramLabel = "FILE",
      description = "Party 2's .pub file.")
  private String party2Key;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Where it keeps its seeds (default: the key file's name, plus .state).")
  private @Nullable String state;

  @Option(
      names = "--max-order",
      paramLabel = "SIZE",
      description =
          "The most triples for one statement (default " + DealerService.DEFAULT_LIMIT + ").")
  private String limit = DealerService.DEFAULT_LIMIT;

  @Mixin private JobFlags common = new JobFlags();

  private ServiceJob() {}

  public static void main(String[] args) {
    ServiceJob job = new ServiceJob();
    System.exit(
        job.common.run(
            job, job::serve, new PrintWriter(System.err, true, StandardCharsets.UTF_8), args));
  }

  private void serve() {
    long bytes = ByteSize.parse(limit, "--max-order");
    SparkSession spark = SparkSession.builder().config(DealerJob.sparkConf(common)).getOrCreate();
    Storage storage = new Storage(spark.sparkContext().hadoopConfiguration());
    PartyKeys one = PartyKeys.read(storage, storage.qualify(key), storage.qualify(party1Key));
    PartyKeys two = PartyKeys.read(storage, storage.qualify(key), storage.qualify(party2Key));
    if (new HashSet<>(List.of(one.publicKey(), one.peerKey(), two.peerKey())).size() < 3) {
      throw new Refusal(
          "The dealer and the two parties must have three different keys.",
          "Each makes its own with `twofold keygen`.");
    }
    String properties = kafka.properties();
    KafkaAccess access =
        new KafkaAccess(
            storage,
            kafka.servers(),
            properties == null ? null : storage.qualify(properties),
            DealerLine.topicOf(one.publicKey(), one.peerKey(), two.peerKey()),
            false);
    OrderedLots lots =
        new OrderedLots(spark, storage, storage.qualify(state != null ? state : key + ".state"));
    Consumer<String> notices = System.out::println;
    try (DealerService service =
        new DealerService(access, Map.of(Party.ONE, one, Party.TWO, two), lots, bytes, notices)) {
      service.serve();
    }
  }
}
