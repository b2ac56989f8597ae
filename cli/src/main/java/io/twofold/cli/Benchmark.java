package io.twofold.cli;

import io.twofold.cli.bench.BrokerRate;
import io.twofold.cli.bench.Check;
import io.twofold.cli.bench.Score;
import io.twofold.cli.bench.Synthetic;
import io.twofold.cli.bench.Workload;
import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Profile;
import io.twofold.spark.format.ResultManifest.Cost;
import io.twofold.spark.triples.Dealing;
import io.twofold.spark.triples.Demand;
import io.twofold.spark.triples.StatementDemand;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * One trial whose statements are the workloads, each several times over. Plain Spark, the dealer
 * and the parties take turns, so that each has the whole machine.
 */
record Benchmark(
    Trial trial, List<Workload> workloads, long rows, int warmUp, int runs, PrintWriter notices) {

  /** Shares the tables, and writes them as Parquet for plain Spark. */
  void prepare(String plainFolder) {
    SparkSession spark = trial.spark();
    for (Synthetic table : tables()) {
      notices.println("Making the synthetic table " + table.table() + "...");
      trial.share(table.table(), table.input(spark, rows), table.sharing().withPaperAllowed());
      trial.describe("Writing " + table.table() + " for plain Spark");
      table.frame(spark, rows).write().parquet(plainFolder + "/" + table.table());
    }
  }

  List<Score> run(Profile profile, Map<String, String> settings, String plainFolder)
      throws InterruptedException {
    List<String> query = new ArrayList<>(List.of("--profile=" + profile.label()));
    for (Workload workload : workloads) {
      query.addAll(Collections.nCopies(warmUp + runs, "--sql=" + workload.sql()));
    }
    workloads.forEach(each -> each.sampleSql().ifPresent(sql -> query.add("--sql=" + sql)));
    List<StatementDemand> demands = trial.plan(query).statements();
    double rate = BrokerRate.measure(trial.kafka());
    notices.printf(
        Locale.ROOT, "The broker alone moves %.0f MB/s, both directions together.%n", rate / 1e6);

    notices.println("Timing plain Spark...");
    trial.describe("Timing plain Spark");
    SparkSession plain = plainSpark(plainFolder);
    List<Timed<List<Row>>> expected = new ArrayList<>();
    for (Workload workload : workloads) {
      for (int run = 0; run < warmUp + runs; run++) {
        expected.add(Timed.of(() -> plain.sql(workload.sql()).collectAsList()));
      }
    }

    notices.println("Timing the dealer...");
    List<Timed<Dealing.Receipt>> deals =
        demands.stream().map(one -> Timed.of(() -> trial.deal(new Demand(List.of(one))))).toList();

    notices.println("Timing the parties...");
    List<Answer> answers = trial.compute(query, settings);
    Iterator<Answer> samples = answers.listIterator(expected.size());
    List<Score> scores = new ArrayList<>();
    for (Workload workload : workloads) {
      int first = scores.size() * (warmUp + runs);
      double error = 0;
      for (int i = first; i < first + warmUp + runs; i++) {
        double ofRun =
            Check.TOTAL.worstError(workload, answers.get(i).rows(), expected.get(i).result());
        error = Math.max(error, ofRun);
      }
      if (workload.sampleSql().isPresent()) {
        List<Row> sample = plain.sql(workload.sampleSql().get()).collectAsList();
        error = Check.ROWS.worstError(workload, samples.next().rows(), sample);
      }
      Cost cost = median(answers, first, answer -> answer.cost().seconds()).cost();
      double dealing = median(deals, first, Timed::seconds).seconds();
      double plainSeconds = median(expected, first, Timed::seconds).seconds();
      scores.add(new Score(workload, rows, cost, dealing, plainSeconds, error));
    }
    return scores;
  }

  private record Timed<T>(T result, double seconds) {
    static <T> Timed<T> of(Supplier<T> work) {
      long start = System.nanoTime();
      T result = work.get();
      return new Timed<>(result, (System.nanoTime() - start) / 1e9);
    }
  }

  private List<Synthetic> tables() {
    return workloads.stream().flatMap(workload -> workload.tables().stream()).distinct().toList();
  }

  /** A session of its own, whose views are the Parquet files. */
  private SparkSession plainSpark(String folder) {
    SparkSession plain = trial.spark().newSession();
    plain.conf().set("spark.sql.ansi.enabled", false);
    plain.conf().set("spark.sql.shuffle.partitions", plain.sparkContext().defaultParallelism());
    for (Synthetic table : tables()) {
      plain.read().parquet(folder + "/" + table.table()).createOrReplaceTempView(table.table());
    }
    return plain;
  }

  /** Of the timed runs of the workload whose first run is at this place; the slower of two. */
  private <T> T median(List<T> all, int first, ToDoubleFunction<T> seconds) {
    return all.subList(first + warmUp, first + warmUp + runs).stream()
        .sorted(Comparator.comparingDouble(seconds))
        .toList()
        .get(runs / 2);
  }
}
