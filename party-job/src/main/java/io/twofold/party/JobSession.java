package io.twofold.party;

import io.twofold.api.TwofoldExtension;
import io.twofold.spark.shim.CaseClasses;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** A job's own Spark session. A Spark context that is there is used, and left running. */
record JobSession(SparkSession spark, boolean borrowed) implements AutoCloseable {
  private static final int PARTITIONS_PER_CORE = 4;

  static JobSession open(String name, Map<String, String> settings) {
    boolean borrowed = SparkSession.getDefaultSession().isDefined();
    SparkConf conf =
        new SparkConf()
            .setIfMissing("spark.master", "local[*]")
            .setIfMissing("spark.app.name", name)
            .setIfMissing("spark.sql.ansi.enabled", "false")
            .setIfMissing("spark.sql.session.timeZone", "UTC");
    settings.forEach(conf::set);
    if (conf.get("spark.master").matches("local(\\[.*)?")) {
      // Each of Spark's default 200 costs a file for every task.
      conf.setIfMissing(
          "spark.sql.shuffle.partitions",
          ""
              + PARTITIONS_PER_CORE
                  * Runtime.getRuntime()
                      .availableProcessors()); // Each sort takes a whole page, which by default has
      // up to 64 MB.
      conf.setIfMissing("spark.buffer.pageSize", "4m");
    }
    SparkSession.Builder builder = SparkSession.builder().config(conf);
    if (!conf.get("spark.sql.extensions", "").contains(TwofoldExtension.class.getName())) {
      builder.withExtensions(new TwofoldExtension());
    }
    // Spark 3.5 has no way to make a session beside one that is there.
    Object session = CaseClasses.find(builder, "create").orElseGet(builder::getOrCreate);
    return new JobSession((SparkSession) session, borrowed);
  }

  @Override
  public void close() {
    if (!borrowed) {
      spark.stop();
    }
  }
}
