package io.twofold.cli;

import io.twofold.cli.bench.Score;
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
      "  twofold bench --rows 6000000 --only q6,q1 --format json"
    })
final class BenchCommand extends Subcommand {
  private static final long MOST_ROWS = 10_000_000_000L;
  private static final int MOST_RUNS = 100;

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
          "Some of mul, compare, div, exp, ln, sqrt, sin, stats, q6, q1, sort, join and group.")
  private List<Workload> only = new ArrayList<>();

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
    List<Workload> workloads =
        only.isEmpty() ? List.of(Workload.values()) : only.stream().distinct().toList();
    try (Scratch scratch = Scratch.create()) {
      Path tables =
          (keep == null ? scratch.root() : keep).resolve("bench-" + rows).toAbsolutePath();
      try (Trial trial = new Trial(storage(), scratch, tables, err(), new Notices(err()))) {
        if (roundTripMillis > 0) {
          trial.slowDown(Duration.ofMillis(roundTripMillis));
        }
        Benchmark benchmark = new Benchmark(trial, tables, workloads, rows, warmUp, runs, err());
        benchmark.prepare();
        Score.print(benchmark.run(profile, conf), format, out());
      }
    }
    return 0;
  }

  private static void requireWithin(String flag, long value, long least, long most) {
    if (value < least || value > most) {
      throw new Refusal(
          flag + " is " + value + ".", "Give a number from " + least + " to " + most + ".");
    }
  }
}
