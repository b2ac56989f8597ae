package io.twofold.cli;

import io.twofold.broker.EmbeddedBroker;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One command for each role, as real processes. */
@Tag("long")
class RolesIT {
  private static final String SQL =
      "SELECT site, count(*), sum(x * y), avg(cost), sum(ln(1 + cost))"
          + " FROM t WHERE x > -900 GROUP BY site ORDER BY site";

  /** Several blocks by default; give -Dtwofold.rows=1000000 for a long run. */
  private static final int ROWS = Integer.getInteger("twofold.rows", 200_000);

  @TempDir Path root;

  private Path writeRows() throws IOException {
    Path file = root.resolve("t.csv");
    Random random = new Random(2);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("site,x,y,cost\n");
      for (int row = 0; row < ROWS; row++) {
        Object cost = row % 97 == 0 ? "" : BigDecimal.valueOf(random.nextInt(100_000), 2);
        out.write(random.nextInt(7) + "," + random.nextInt(-1000, 1000) + ",");
        out.write(random.nextInt(1000) + "," + cost + "\n");
      }
    }
    return file;
  }

  private static Shell.Running party(Shell shell, int id, String kafka, String spark)
      throws IOException {
    String flags =
        "party --id # --run big --data data# --triples triples# --key key#.key --out result#";
    return shell.start(
        "%s --peer-key key%d.pub --kafka %s %s"
            .formatted(flags.replace("#", "" + id), 3 - id, kafka, spark),
        "--sql",
        SQL);
  }

  @Test
  void unlikeClustersGiveTheRightAnswer() throws Exception {
    PlainSpark.csv(writeRows()).createOrReplaceTempView("t");
    try (Shell shell = new Shell(root, Shell.LAUNCHER);
        EmbeddedBroker broker = EmbeddedBroker.start(root.resolve("kafka"), 0)) {
      shell.twofold("share t.csv --name t --public site --out1 data1 --out2 data2").succeeded();
      shell.twofold("keygen --out key1").succeeded();
      shell.twofold("keygen --out key2").succeeded();
      shell.twofold("plan --data data2 --out demand.json --sql", SQL).succeeded();
      shell.twofold("deal --demand demand.json --out1 triples1 --out2 triples2").succeeded();
      String settings =
          " --conf spark.sql.files.maxPartitionBytes=%s spark.sql.shuffle.partitions=%d";
      Shell.Running one =
          party(shell, 1, broker.address(), "--master local[1]" + settings.formatted("1g", 3));
      Shell.Running two =
          party(shell, 2, broker.address(), "--master local[4]" + settings.formatted("300k", 11));
      one.await().succeeded();
      two.await().succeeded();
      PlainSpark.assertAgrees(
          shell.twofold("reveal result2 result1 --format json").succeeded(), SQL);
    }
  }
}
