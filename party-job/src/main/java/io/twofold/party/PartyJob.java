package io.twofold.party;

import io.twofold.spark.engine.PartyEngine;
import io.twofold.spark.engine.Script;
import io.twofold.spark.job.JobFlags;
import io.twofold.spark.job.KafkaFlags;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.shim.Scala;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Computes one party's share of a result. */
@Command(
    name = "party",
    sortOptions = false,
    description = "Computes this party's share of a result, with the other party.")
public final class PartyJob {
  @Option(names = "--id", required = true, paramLabel = "1|2", description = "Which party this is.")
  private String id;

  @Option(
      names = "--run",
      required = true,
      paramLabel = "NAME",
      description = "The same at both parties; giving it again resumes the run.")
  private String run;

  @Mixin private QueryFlags query;

  @Option(
      names = "--triples",
      required = true,
      paramLabel = "DIR",
      description = "This party's triple tables.")
  private String triples;

  @Mixin private KafkaFlags kafka;

  @Option(names = "--topic", paramLabel = "NAME", description = "A topic that was made beforehand.")
  private @Nullable String topic;

  @Option(
      names = "--key",
      required = true,
      paramLabel = "FILE",
      description = "This party's .key file.")
  private String key;

  @Option(
      names = "--peer-key",
      required = true,
      paramLabel = "FILE",
      description = "The other party's .pub file.")
  private String peerKey;

  @Option(
      names = "--dealer-key",
      paramLabel = "FILE",
      description = "The .pub file of a dealer service, from which missing triples are ordered.")
  private @Nullable String dealerKey;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "Where the result share goes.")
  private String out;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "How long an absent party is awaited (default 300).")
  private @Nullable String timeout;

  @Mixin private JobFlags common = new JobFlags();

  private PartyJob() {}

  public static void main(String[] args) {
    CompilerDirectives.apply();
    int status = run(new PrintWriter(System.err, true, StandardCharsets.UTF_8), args);
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs the party, and returns the exit status. */
  public static int run(PrintWriter notices, String... args) {
    PartyJob job = new PartyJob();
    return job.common.run(job, job::compute, notices, args);
  }

  private void compute() {
    Map<String, String> settings = common.settings();
    settings.putAll(query.settings());
    Map<String, @Nullable String> given = new LinkedHashMap<>();
    given.put("party", id);
    given.put("run", run);
    given.put("triples", triples);
    given.put("kafka", kafka.servers());
    given.put("kafkaProperties", kafka.properties());
    given.put("topic", topic);
    given.put("key", key);
    given.put("peerKey", peerKey);
    given.put("dealerKey", dealerKey);
    given.put("out", out);
    given.put("timeout", timeout);
    given.forEach(
        (name, value) -> {
          if (value != null) {
            settings.put(PartySettings.PREFIX + name, value);
          }
        });
    String name = "Twofold " + PartySettings.from(settings).party().label();
    try (JobSession session = JobSession.open(name, settings)) {
      SparkSession spark = session.spark();
      new PartyEngine(spark, Scala.toJava(spark.conf().getAll()))
          .run(() -> Script.prepare(spark, query.scripts(spark)));
    }
  }
}
