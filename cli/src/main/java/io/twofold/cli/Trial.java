package io.twofold.cli;

import io.twofold.broker.EmbeddedBroker;
import io.twofold.cli.bench.SlowLink;
import io.twofold.cli.launch.Background;
import io.twofold.cli.launch.Child;
import io.twofold.cli.launch.Home;
import io.twofold.cli.launch.Job;
import io.twofold.cli.launch.OwnSpark;
import io.twofold.cli.launch.Scratch;
import io.twofold.cli.launch.Submission;
import io.twofold.datasets.input.FileInput;
import io.twofold.datasets.input.ReadOptions;
import io.twofold.datasets.reveal.Answer;
import io.twofold.datasets.reveal.Reveal;
import io.twofold.datasets.share.Destination;
import io.twofold.datasets.share.Sharing;
import io.twofold.datasets.share.SharingOptions;
import io.twofold.datasets.share.SurveyedTable;
import io.twofold.datasets.source.Input;
import io.twofold.party.PlanJob;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.storage.Storage;
import io.twofold.spark.triples.Dealing;
import io.twofold.spark.triples.Demand;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * Every role on one machine. This process is the owner, the dealer, the broker and the analyst;
 * each party is a Spark application of its own, and is given only its own folders.
 */
final class Trial implements AutoCloseable {
  private final Storage storage;
  private final Scratch scratch;
  private final Path tables;
  private final PrintWriter err;
  private final Notices notices;
  private final OwnSpark spark;
  private @Nullable Background<EmbeddedBroker> broker;
  private @Nullable SlowLink link;
  private long rows;
  private int runs;

  private record Ending(Party party, int status) {}

  /** Each party's data folder lies in {@code tables}, and all else in the scratch folder. */
  Trial(Storage storage, Scratch scratch, Path tables, PrintWriter err, Notices notices) {
    this.tables = tables;
    this.storage = storage;
    this.scratch = scratch;
    this.err = err;
    this.notices = notices;
    spark = new OwnSpark(err);
  }

  /** Returns the warnings. Meanwhile Spark starts, for the plan. */
  List<String> share(Map<String, String> files, SharingOptions options, ReadOptions reading) {
    Map<String, Input> inputs = new LinkedHashMap<>();
    files.forEach((name, file) -> inputs.put(name, FileInput.open(storage, spark, file, reading)));
    Sharing.requireKnown(inputs, options);
    spark.warmUp();
    List<String> warnings = new ArrayList<>();
    inputs.forEach((name, input) -> warnings.addAll(share(name, input, options)));
    return warnings;
  }

  /** Returns the warnings. */
  List<String> share(String name, Input input, SharingOptions options) {
    describe("Sharing " + name);
    try (SurveyedTable table = SurveyedTable.of(name, input, options)) {
      rows +=
          table
              .write(Destination.of(storage, data(Party.ONE), data(Party.TWO)).overwriting())
              .rows();
      return table.warnings();
    }
  }

  /** Takes the flags that give the statements and the profile. Meanwhile the broker starts. */
  Demand plan(List<String> query) {
    startBroker();
    spark.get();
    spark.end();
    String demand = scratch.path("demand.json");
    List<String> flags = new ArrayList<>(query);
    flags.addAll(List.of("--data=" + data(Party.ONE), "--out=" + demand));
    int status =
        new CommandLine(PlanJob.class)
            .setExpandAtFiles(false)
            .setOut(new PrintWriter(Writer.nullWriter()))
            .setErr(err)
            .setExecutionExceptionHandler(
                (error, command, parsed) -> Errors.report(error, err, false))
            .execute(flags.toArray(String[]::new));
    if (status != 0) {
      throw new ReportedExit(status);
    }
    return Demand.read(storage, storage.qualify(demand));
  }

  Dealing.Receipt deal(Demand demand) {
    describe("Dealing");
    return Dealing.forDemand(
        spark.get(), demand, 1, own(Party.ONE, "triples"), own(Party.TWO, "triples"));
  }

  /** Runs both parties with these Spark settings, and reveals their results. */
  List<Answer> compute(List<String> query, Map<String, String> settings)
      throws InterruptedException {
    if (++runs == 1) {
      for (Party party : Party.values()) {
        PartyKeys.generate(storage, own(party, "party"));
      }
    }
    spark.end();
    int status = runParties(query, settings);
    if (status != 0) {
      throw new ReportedExit(status);
    }
    return Reveal.answers(storage, resultOf(Party.ONE), resultOf(Party.TWO));
  }

  /** Of all the tables that were shared. */
  long rows() {
    return rows;
  }

  SparkSession spark() {
    return spark.get();
  }

  /** Names the work that progress lines speak of. */
  void describe(String activity) {
    spark.begin(activity);
  }

  /**
   * Puts the broker so far away that a message and its answer take this long, in four equal hops.
   * Call it before the plan.
   */
  void slowDown(Duration roundTrip) {
    link = new SlowLink(roundTrip.dividedBy(4));
    String advertised = "CLIENT://127.0.0.1:" + link.port();
    broker = BrokerCommand.start(brokerFolder(), 0, Map.of("advertised.listeners", advertised));
    link.relayTo(broker.get().port());
  }

  /** The broker's address, once it serves. */
  String kafka() {
    return startBroker().get().address();
  }

  @Override
  public void close() {
    try (spark) {
      if (broker != null) {
        broker.close();
      }
    } finally {
      if (link != null) {
        link.close();
      }
    }
  }

  private Background<EmbeddedBroker> startBroker() {
    if (broker == null) {
      broker = BrokerCommand.start(brokerFolder(), 0, Map.of());
    }
    return broker;
  }

  private Path brokerFolder() {
    return scratch.root().resolve("kafka");
  }

  private int runParties(List<String> query, Map<String, String> settings)
      throws InterruptedException {
    BlockingQueue<Ending> endings = new LinkedBlockingQueue<>();
    try (Child one = start(Party.ONE, query, settings);
        Child two = start(Party.TWO, query, settings)) {
      one.follow(notices, status -> endings.add(new Ending(Party.ONE, status)));
      two.follow(notices, status -> endings.add(new Ending(Party.TWO, status)));
      try {
        Ending first = endings.take();
        Ending last = first.status() == 0 ? endings.take() : first;
        if (last.status() != SubmitCommand.exitStatus(last.status())) {
          throw new Failure(
              "The process of %s ended with status %d."
                  .formatted(last.party().label(), last.status()),
              "Check that the machine has memory to spare, and run again with --verbose.");
        }
        return last.status();
      } finally {
        one.kill();
        two.kill();
      }
    }
  }

  private Child start(Party party, List<String> query, Map<String, String> given) {
    List<String> flags = new ArrayList<>(query);
    flags.addAll(
        List.of(
            "--id=" + party.id(),
            "--run=trial" + runs,
            "--data=" + data(party),
            "--triples=" + own(party, "triples"),
            "--kafka=" + kafka(),
            "--key=" + own(party, "party.key"),
            "--peer-key=" + own(party.other(), "party.pub"),
            "--out=" + resultOf(party)));
    Map<String, String> settings = new LinkedHashMap<>(given);
    settings.putIfAbsent("spark.ui.enabled", "false");
    // Its temporary files lie where they are removed even if it is killed.
    settings.merge(
        "spark.driver.extraJavaOptions",
        "\"-Djava.io.tmpdir=" + own(party, "") + "\"",
        (theirs, ours) -> ours + " " + theirs);
    return Child.start(
        new Submission(Job.PARTY, null, settings, flags)
            .toProcess(Home.current())
            .redirectOutput(ProcessBuilder.Redirect.DISCARD));
  }

  private String resultOf(Party party) {
    return own(party, "result" + runs);
  }

  private String data(Party party) {
    return tables.resolve("data" + party.id()).toString();
  }

  private String own(Party party, String name) {
    return scratch.path("party" + party.id() + "/" + name);
  }
}
