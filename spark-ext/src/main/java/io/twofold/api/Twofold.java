package io.twofold.api;

import io.twofold.spark.engine.PartyEngine;
import io.twofold.spark.engine.Statement;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.shim.Scala;
import io.twofold.spark.shim.SparkVersion;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.NullMarked;

/**
 * Runs queries on share tables from a party's own Spark job, which has the {@link
 * TwofoldExtension}.
 */
@NullMarked
public final class Twofold {
  private static final String RUN = PartySettings.PREFIX + "run";

  /** For each session, how many results it has saved under each run name. */
  private static final Map<SparkSession, Map<String, Integer>> SAVED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private Twofold() {}

  /**
   * Computes a query with the other party, and writes this party's share of its result.
   *
   * <p>Both parties must save the same queries in the same order. The first is the run named by
   * {@code spark.twofold.run}, and later ones add {@code .2}, {@code .3} and so on to that name; a
   * job that is started again resumes them.
   *
   * @throws IllegalArgumentException if the query or the settings are refused
   * @throws IllegalStateException if the run fails
   */
  public static void save(Dataset<Row> query, String folder) {
    SparkVersion.requireSupported();
    SparkSession spark = query.sparkSession();
    Map<String, Integer> saved = SAVED.computeIfAbsent(spark, unused -> new HashMap<>());
    synchronized (saved) {
      Map<String, String> conf = Scala.toJava(spark.conf().getAll());
      String name = PartySettings.from(conf).runName();
      int number = saved.getOrDefault(name, 0) + 1;
      conf.put(RUN, number == 1 ? name : name + "." + number);
      conf.put(PartySettings.PREFIX + "out", folder);
      new PartyEngine(spark, conf).run(() -> List.of(Statement.of(query, "")));
      saved.put(name, number);
    }
  }
}
