package io.twofold.cli;

import static java.util.Objects.requireNonNull;

import io.twofold.cli.bench.BrokerRate;
import io.twofold.cli.bench.Check;
import io.twofold.cli.bench.Score;
import io.twofold.cli.bench.Suite;
import io.twofold.cli.bench.Suite.Query;
import io.twofold.cli.bench.Workload;
import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Profile;
import io.twofold.spark.triples.Demand;
import io.twofold.spark.triples.StatementDemand;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * One trial that goes through a suite several times. Plain Spark, the dealer and the parties take
 * turns, so that each has the whole machine.
 */
record Benchmark(Trial trial, Path folder, Suite suite, int warmUp, int runs, PrintWriter notices) {
  private record Timed<T>(T result, double seconds) {
    static <T> Timed<T> of(Supplier<T> work) {
      long start = System.nanoTime();
      T result = work.get();
      return new Timed<>(result, (System.nanoTime() - start) / 1e9);
    }
  }

  /** One run of a statement at the parties, and its dealing. */
  private record Run(Query query, Answer answer, double dealerSeconds) {}

  /** Shares the tables that are not there, and writes them as Parquet for plain Spark. */
  void prepare() {
    SparkSession spark = trial.spark();
    for (Suite.Table table : suite.tables()) {
      if (!Files.exists(plainFolder(table).resolve("_SUCCESS"))) {
        notices.println("Making the synthetic table " + table.name() + "...");
        trial.share(table.name(), table.input().apply(spark), table.sharing().withPaperAllowed());
        trial.describe("Writing " + table.name() + " for plain Spark");
        table.frame().apply(spark).write().mode("overwrite").parquet(plainFolder(table).toString());
      }
    }
  }

  List<Score> run(Profile profile, Map<String, String> settings) throws InterruptedException {
    List<Query> samples =
        suite.workloads().stream()
            .flatMap(each -> each.sampleSql().map(sql -> new Query(each, "sample", sql)).stream())
            .toList();
    List<Query> distinct = Stream.concat(suite.queries().stream(), samples.stream()).toList();
    Iterator<StatementDemand> planned =
        trial.plan(flags(profile, distinct)).statements().iterator();
    Map<Query, StatementDemand> demands = new HashMap<>();
    distinct.forEach(query -> demands.put(query, planned.next()));
    notices.printf(
        Locale.ROOT,
        "The broker alone moves %.0f MB/s, both directions together.%n",
        BrokerRate.measure(trial.kafka()) / 1e6);

    List<Query> order = new ArrayList<>();
    Collections.nCopies(warmUp + runs, suite.queries()).forEach(order::addAll);
    order.addAll(samples);
    List<Run> warm = compute(order, demands, profile, settings);
    // The first workload has just met new parties. Each other one gets a pair of its own.
    List<Run> cold = new ArrayList<>();
    for (Workload workload : suite.workloads()) {
      List<Query> own = suite.queriesOf(workload);
      cold.addAll(
          cold.isEmpty() ? warm.subList(0, own.size()) : compute(own, demands, profile, settings));
    }

    notices.println("Timing plain Spark...");
    trial.describe("Timing plain Spark");
    SparkSession plain = plainSpark();
    IdentityHashMap<Run, Timed<Double>> checks = new IdentityHashMap<>();
    for (Run run : Stream.concat(warm.stream(), cold.stream()).toList()) {
      checks.computeIfAbsent(run, unused -> check(plain, run, samples.contains(run.query)));
    }
    List<Score> scores = new ArrayList<>();
    for (Workload workload : suite.workloads()) {
      List<Score> parts = new ArrayList<>();
      for (Query query : suite.queriesOf(workload)) {
        List<Run> timed = runsOf(query, warm).subList(warmUp, warmUp + runs);
        Query checked =
            samples.stream().filter(each -> each.workload() == workload).findAny().orElse(query);
        parts.add(
            new Score(
                query.name(),
                suite.rows(),
                median(timed, run -> run.answer.cost().seconds()).answer.cost(),
                runsOf(query, cold).get(0).answer.cost().seconds(),
                median(timed, Run::dealerSeconds).dealerSeconds,
                median(timed.stream().map(checks::get).toList(), Timed::seconds).seconds(),
                runsOf(checked, warm).stream()
                    .map(checks::get)
                    .mapToDouble(Timed::result)
                    .max()
                    .orElseThrow(),
                List.of()));
      }
      scores.add(workload == Workload.TPCH ? Score.total(workload.label(), parts) : parts.get(0));
    }
    return scores;
  }

  /** Deals for the statements, and runs them in two new parties. */
  private List<Run> compute(
      List<Query> order,
      Map<Query, StatementDemand> demands,
      Profile profile,
      Map<String, String> settings)
      throws InterruptedException {
    notices.println("Timing the dealer...");
    List<Double> dealing = new ArrayList<>();
    for (Query query : order) {
      Demand demand = new Demand(List.of(requireNonNull(demands.get(query))));
      dealing.add(Timed.of(() -> trial.deal(demand)).seconds());
    }
    notices.println("Timing the parties...");
    List<Answer> answers = trial.compute(flags(profile, order), settings);
    return IntStream.range(0, order.size())
        .mapToObj(i -> new Run(order.get(i), answers.get(i), dealing.get(i)))
        .toList();
  }

  private static List<String> flags(Profile profile, List<Query> queries) {
    return Stream.concat(
            Stream.of("--profile=" + profile.label()),
            queries.stream().map(query -> "--sql=" + query.sql()))
        .toList();
  }

  /** The answer's worst error, and plain Spark's time. */
  private static Timed<Double> check(SparkSession plain, Run run, boolean byRow) {
    Workload workload = run.query.workload();
    List<List<@Nullable Object>> rows = run.answer.rows();
    String sql = workload.plainSql(run.query.sql(), rows);
    Timed<List<Row>> expected = Timed.of(() -> plain.sql(sql).collectAsList());
    return new Timed<>(
        (byRow ? Check.ROWS : Check.TOTAL)
            .worstError(workload, workload.expectedOfPlain(rows), expected.result()),
        expected.seconds());
  }

  private static List<Run> runsOf(Query query, List<Run> all) {
    return all.stream().filter(run -> run.query.equals(query)).toList();
  }

  private Path plainFolder(Suite.Table table) {
    return folder.resolve("plain").resolve(table.name());
  }

  /** A session of its own, whose views are the Parquet files. */
  private SparkSession plainSpark() {
    SparkSession plain = trial.spark().newSession();
    plain.conf().set("spark.sql.ansi.enabled", false);
    plain.conf().set("spark.sql.datetime.java8API.enabled", true);
    plain.conf().set("spark.sql.shuffle.partitions", plain.sparkContext().defaultParallelism());
    for (Suite.Table table : suite.tables()) {
      plain.read().parquet(plainFolder(table).toString()).createOrReplaceTempView(table.name());
    }
    return plain;
  }

  /** Of two middle ones, the slower. */
  private static <T> T median(List<T> all, ToDoubleFunction<T> seconds) {
    return all.stream().sorted(Comparator.comparingDouble(seconds)).toList().get(all.size() / 2);
  }
}
