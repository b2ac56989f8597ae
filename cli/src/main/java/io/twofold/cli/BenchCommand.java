package io.twofold.cli;

import io.twofold.cli.bench.Score;
import io.twofold.cli.bench.Suite;
import io.twofold.cli.bench.Tpch;
import io.twofold.cli.bench.Workload;
import io.twofold.cli.launch.Scratch;
import io.twofold.cli.launch.Submission;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    description =
        "Times SQL on synthetic tables through two parties and Kafka, beside plain Spark.",
    footer = {
      "%nExamples:",
      "  twofold bench",
      "  twofold bench --rows 6000000 --only q6,q1 --format json",
      "  twofold bench --only tpch --runs 1 --warm-up 1"
    })
final class BenchCommand extends Subcommand {
  private static final long MOST_ROWS = 10_000_000_000L;
  private static final int MOST_RUNS = 100;
  private static final double LEAST_SCALE = 0.01;
  private static final int MOST_SCALE = 1000;

  @Option(
      names = "--rows",
      paramLabel = "N",
      description = "The rows of a table (default 1000000).")
  private long rows = 1_000_000;

  @Option(
      names = "--only",
      paramLabel = "NAME",
      split = ",",
      description =
          "Some of mul, compare, div, exp, ln, sqrt, sin, stats, q6, q1, sort, join, group and logit; or tpch, which runs only when it is named.")
  private List<Workload> only = new ArrayList<>();

  @Option(
      names = "--scale",
      paramLabel = "SF",
      description = "The scale factor of tpch (default 0.1).")
  private double scale = 0.1;

  @Option(
      names = "--queries",
      paramLabel = "N",
      split = ",",
      description = "Some of the 22 queries of tpch.")
  private List<Integer> queries = new ArrayList<>();

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Timed runs of each, of which the median counts (default 3).")
  private int runs = 3;

  @Option(
      names = "--warm-up",
      paramLabel = "N",
      description = "Runs of each before the timed ones (default 2).")
  private int warmUp = 2;

  @Option(names = "--profile", paramLabel = "P", description = "sealed (the default) or paper.")
  private String profileName = Profile.SEALED.label();

  @Option(
      names = "--round-trip",
      paramLabel = "MS",
      description = "Delay the network, so that a message and its answer take this much longer.")
  private int roundTripMillis;

  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE...",
      parameterConsumer = SeveralValues.class,
      description = "Settings for both parties, such as spark.driver.memory=2g.")
  private List<String> settings = new ArrayList<>();

  @Option(
      names = "--keep",
      paramLabel = "DIR",
      description = "Keep the synthetic tables here, and use those that are there.")
  private @Nullable Path keep;

  @Option(names = "--format", paramLabel = "F", description = "One of table, csv and json.")
  private Score.Format format = Score.Format.TABLE;

  @Override
  public Integer call() throws InterruptedException {
    requireWithin("--rows", rows, 1, MOST_ROWS);
    requireWithin("--runs", runs, 1, MOST_RUNS);
    requireWithin("--warm-up", warmUp, 0, MOST_RUNS);
    requireWithin("--round-trip", roundTripMillis, 0, 2000);
    Profile profile = Profile.parse(profileName);
    Map<String, String> conf = Submission.parseSettings(settings);
    List<Score> scores = new ArrayList<>();
    for (Suite suite : suites()) {
      scores.addAll(run(suite, profile, conf));
    }
    Score.print(scores, format, out());
    return 0;
  }

  private List<Suite> suites() {
    if (!(scale >= LEAST_SCALE && scale <= MOST_SCALE)) {
      throw new Refusal(
          "--scale is " + scale + ".",
          "Give a number from " + LEAST_SCALE + " to " + MOST_SCALE + ".");
    }
    queries.forEach(number -> requireWithin("--queries", number, 1, Tpch.QUERIES));
    List<Workload> single =
        (only.isEmpty() ? List.of(Workload.values()) : only)
            .stream().distinct().filter(each -> each != Workload.TPCH).toList();
    List<Suite> suites =
        new ArrayList<>(single.isEmpty() ? List.of() : List.of(Suite.of(single, rows)));
    if (only.contains(Workload.TPCH)) {
      Stream<Integer> numbers =
          queries.isEmpty() ? IntStream.rangeClosed(1, Tpch.QUERIES).boxed() : queries.stream();
      suites.add(Tpch.suite(scale, numbers.distinct().toList()));
    }
    return suites;
  }

  private List<Score> run(Suite suite, Profile profile, Map<String, String> conf)
      throws InterruptedException {
    try (Scratch scratch = Scratch.create()) {
      Path tables = (keep == null ? scratch.root() : keep).resolve(suite.folder()).toAbsolutePath();
      try (Trial trial = new Trial(storage(), scratch, tables, err(), new Notices(err()))) {
        if (roundTripMillis > 0) {
          trial.slowDown(Duration.ofMillis(roundTripMillis));
        }
        Benchmark benchmark = new Benchmark(trial, tables, suite, warmUp, runs, err());
        benchmark.prepare();
        return benchmark.run(profile, conf);
      }
    }
  }

  private static void requireWithin(String flag, long value, long least, long most) {
    if (value < least || value > most) {
      throw new Refusal(
          flag + " is " + value + ".", "Give a number from " + least + " to " + most + ".");
    }
  }
}
