package io.twofold.cli;

import io.twofold.cli.broker.EmbeddedBroker;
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
import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.storage.Storage;
import io.twofold.spark.triples.Dealing;
import io.twofold.spark.triples.Demand;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import picocli.CommandLine;

/**
 * Every role on one machine. This process is the owner, the dealer, the broker and the analyst;
 * each party is a Spark application of its own, and is given only its own folders.
 */
final class Trial implements AutoCloseable {
  private final Storage storage;
  private final Scratch scratch;
  private final PrintWriter err;
  private final Notices notices;
  private final OwnSpark spark;

  private record Ending(Party party, int status) {}

  Trial(Storage storage, Scratch scratch, PrintWriter err, Notices notices) {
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
    Destination folders = Destination.of(storage, own(Party.ONE, "data"), own(Party.TWO, "data"));
    List<String> warnings = new ArrayList<>();
    inputs.forEach(
        (name, input) -> {
          spark.begin("Sharing " + name);
          try (SurveyedTable table = SurveyedTable.of(name, input, options)) {
            warnings.addAll(table.warnings());
            table.write(folders);
          }
        });
    return warnings;
  }

  /** Plans, deals and runs both parties. Returns the exit status of the first that fails, or 0. */
  int compute(List<String> query) throws InterruptedException {
    String demand = scratch.path("demand.json");
    int planned = plan(query, demand);
    if (planned != 0) {
      return planned;
    }
    try (Background<EmbeddedBroker> broker =
        BrokerCommand.start(scratch.root().resolve("kafka"), 0)) {
      spark.begin("Dealing");
      Dealing.forDemand(
          spark.get(),
          Demand.FORMAT.read(storage, storage.qualify(demand)),
          1,
          own(Party.ONE, "triples"),
          own(Party.TWO, "triples"));
      for (Party party : Party.values()) {
        PartyKeys.generate(storage, own(party, "party"));
      }
      return runParties(query, broker.get().address());
    }
  }

  List<Answer> reveal() {
    return Reveal.answers(storage, own(Party.ONE, "result"), own(Party.TWO, "result"));
  }

  @Override
  public void close() {
    spark.close();
  }

  private int plan(List<String> query, String demand) {
    spark.get();
    List<String> flags = new ArrayList<>(query);
    flags.addAll(List.of("--data=" + own(Party.ONE, "data"), "--out=" + demand));
    return new CommandLine(Twofold.find(Twofold.PLAN_JOB).orElseThrow())
        .setExpandAtFiles(false)
        .setOut(new PrintWriter(Writer.nullWriter()))
        .setErr(err)
        .setExecutionExceptionHandler((error, command, parsed) -> Errors.report(error, err, false))
        .execute(flags.toArray(String[]::new));
  }

  private int runParties(List<String> query, String kafka) throws InterruptedException {
    BlockingQueue<Ending> endings = new LinkedBlockingQueue<>();
    try (Child one = start(Party.ONE, query, kafka);
        Child two = start(Party.TWO, query, kafka)) {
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

  private Child start(Party party, List<String> query, String kafka) {
    List<String> flags = new ArrayList<>(query);
    flags.addAll(
        List.of(
            "--id=" + party.id(),
            "--run=trial",
            "--data=" + own(party, "data"),
            "--triples=" + own(party, "triples"),
            "--kafka=" + kafka,
            "--key=" + own(party, "party.key"),
            "--peer-key=" + own(party.other(), "party.pub"),
            "--out=" + own(party, "result")));
    // Its temporary files lie where they are removed even if it is killed.
    Map<String, String> settings =
        Map.of(
            "spark.ui.enabled",
            "false",
            "spark.driver.extraJavaOptions",
            "\"-Djava.io.tmpdir=" + own(party, "") + "\"");
    return Child.start(
        new Submission(Job.PARTY, null, settings, flags)
            .toProcess(Home.current())
            .redirectOutput(ProcessBuilder.Redirect.DISCARD));
  }

  private String own(Party party, String name) {
    return scratch.path("party" + party.id() + "/" + name);
  }
}
