package io.twofold.datasets;

import io.twofold.spark.storage.Storage;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;

/** One plain session for all the tests of this module. */
public final class TestSpark {
  public static final Storage STORAGE = new Storage(new Configuration());

  private TestSpark() {}

  public static SparkSession session() {
    return SparkSession.builder()
        .master("local[2,2]")
        .config("spark.ui.enabled", false)
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.sql.datetime.java8API.enabled", true)
        .config("spark.sql.shuffle.partitions", 3)
        .getOrCreate();
  }
}
