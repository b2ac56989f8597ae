import io.twofold.api.TableSharing;
import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The owner's job. Its arguments are a CSV file and the two parties' data folders. */
public final class ShareVisits {
  public static void main(String[] args) throws IOException {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      Dataset<Row> visits =
          spark
              .read()
              .option("header", true)
              .option("inferSchema", true)
              .csv(args[0])
              .selectExpr("site", "age", "nights", "CAST(cost AS DECIMAL(9, 2)) AS cost");
      String report =
          TableSharing.of(visits, "visits")
              .publicColumns("site")
              .range("age", "0", "120")
              .writeTo(args[1], args[2]);
      System.out.print(report);
    }
  }
}
