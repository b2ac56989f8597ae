import static org.apache.spark.sql.functions.avg;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.sum;

import io.twofold.api.Twofold;
import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Each party's job. Its argument is the folder for this party's share of the result. */
public final class CostBySite {
  public static void main(String[] args) throws IOException {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      Dataset<Row> result =
          spark
              .table("visits")
              .where(col("age").geq(65))
              .groupBy("site")
              .agg(sum("cost").as("cost"), avg("nights").as("nights"))
              .orderBy("site");
      Twofold.save(result, args[0]);
    }
  }
}
