package io.twofold.spark.triples;

import io.twofold.protocols.Failure;
import io.twofold.protocols.OwnError;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.storage.SerializedBroadcast;
import io.twofold.spark.storage.SharedFolders;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.VoidFunction;
import org.apache.spark.sql.SparkSession;

/**
 * The dealer's Spark job. It adds lots to both parties' folders, and touches none that is there.
 */
public final class Dealing {
  private static final int MAX_LOTS = 100_000;
  private static final long LEAST_STOCK = 1 << 10;
  private static final int TASKS_PER_CORE = 4;

  /**
   * What a deal added.
   *
   * @param bytes the material that both parties together store
   */
  public record Receipt(int lots, long bytes) {}

  private Dealing() {}

  /** Deals exactly {@code runs} runs' worth for each statement. */
  public static Receipt forDemand(
      SparkSession spark, Demand demand, int runs, String out1, String out2) {
    int most = MAX_LOTS / Math.max(1, demand.statements().size());
    if (runs < 1 || runs > most) {
      throw new Refusal(
          "A deal cannot be for " + runs + " runs.", "Give --runs from 1 to " + most + ".");
    }
    long memory = memoryOf(spark);
    String deal = freshName();
    List<LotOrder> orders = new ArrayList<>();
    for (StatementDemand statement : demand.statements()) {
      if (statement.needsDealer()) {
        String prefix = TripleFolder.shapedPrefix(statement.digest()) + deal;
        for (int run = 0; run < runs; run++) {
          String lot = String.format(Locale.ROOT, "%s-%05d", prefix, orders.size());
          orders.add(new LotOrder.Shaped(lot, statement, memory));
        }
      }
    }
    return deal(spark, orders, out1, out2);
  }

  static long memoryOf(SparkSession spark) {
    return ByteSize.parse(
        spark.conf().get(Blocks.MEMORY_SETTING, Blocks.DEFAULT_MEMORY), Blocks.MEMORY_SETTING);
  }

  /** Deals a general stock, of which each party stores {@code bytes}. */
  public static Receipt stock(SparkSession spark, long bytes, String out1, String out2) {
    if (bytes < LEAST_STOCK) {
      throw new Refusal(
          "A stock of " + bytes + " bytes is too small.", "Give a size with its unit, such as 2g.");
    }
    LotOrder order = LotOrder.Stock.of(TripleFolder.STOCK_PREFIX + freshName(), bytes);
    return deal(spark, List.of(order), out1, out2);
  }

  /** The time comes first, so that older lots sort first and are used first. */
  private static String freshName() {
    return DateTimeFormatter.ofPattern("yyyyMMddHHmmss", Locale.ROOT)
            .format(ZonedDateTime.now(ZoneOffset.UTC))
        + UUID.randomUUID().toString().substring(23);
  }

  private static Receipt deal(SparkSession spark, List<LotOrder> orders, String out1, String out2) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Storage storage = new Storage(context.hadoopConfiguration());
    TripleFolder one = new TripleFolder(storage, storage.qualify(out1), Party.ONE);
    TripleFolder two = new TripleFolder(storage, storage.qualify(out2), Party.TWO);
    if (contains(one.root(), two.root()) || contains(two.root(), one.root())) {
      throw new Refusal(
          "Both parties' triples would lie in one folder, " + Storage.show(one.root()) + ".",
          "Give --out1 and --out2 separate folders; whoever has both can unmask the data.");
    }
    List<TripleFolder> folders = List.of(one, two);
    folders.forEach(TripleFolder::refuseIfThePeers);
    try {
      for (TripleFolder folder : folders) {
        folder.mark();
        orders.forEach(o -> folder.write(LotManifest.fresh(o.lot(), folder.party(), o.pools())));
      }
      SharedFolders.require(context, storage, List.of(one.root(), two.root()));
      writeFiles(context, new Plan(one, two, orders));
      orders.forEach(order -> order.dealOnCluster(context, one, two));
    } catch (Exception e) {
      folders.forEach(folder -> orders.forEach(order -> folder.delete(order.lot())));
      OwnError.rethrowIfIn(e);
      throw new Failure(
          "Dealing stopped: " + ExceptionUtils.getRootCause(e).getClass().getName() + ".",
          "Nothing was added. Mend the cause, which --verbose shows, and deal again.",
          e);
    }
    folders.forEach(folder -> orders.forEach(order -> folder.markReady(order.lot())));
    return new Receipt(orders.size(), orders.stream().mapToLong(LotOrder::bytes).sum());
  }

  private static boolean contains(Path outer, Path inner) {
    return (inner + "/").startsWith(outer + "/");
  }

  private static void writeFiles(JavaSparkContext context, Plan plan) {
    long files = plan.orders().stream().mapToLong(LotOrder::files).sum();
    int tasks = (int) Math.min(files, (long) TASKS_PER_CORE * context.defaultParallelism());
    if (tasks == 0) {
      return;
    }
    SerializedBroadcast<Plan> shared = SerializedBroadcast.of(context, plan);
    try {
      context
          .parallelize(IntStream.range(0, tasks).boxed().toList(), tasks)
          .foreach(new Task(shared, tasks));
    } finally {
      shared.bytes().destroy(false);
    }
  }

  private record Plan(TripleFolder one, TripleFolder two, List<LotOrder> orders)
      implements Serializable {}

  /** Writes every {@code tasks}-th file. Seeds come from the manifests, never through Spark. */
  private record Task(SerializedBroadcast<Plan> shared, int tasks)
      implements VoidFunction<Integer> {
    @Override
    public void call(Integer task) {
      Plan plan = shared.value();
      plan.one()
          .storage()
          .writeTogether(
              plan.one().root(),
              storage ->
                  deal(
                      task,
                      new Plan(plan.one().on(storage), plan.two().on(storage), plan.orders())));
    }

    private void deal(int task, Plan plan) {
      long file = task;
      for (LotOrder order : plan.orders()) {
        long files = order.files();
        if (file < files) {
          LotOrder.Side one = new LotOrder.Side(plan.one(), plan.one().manifest(order.lot()));
          LotOrder.Side two = new LotOrder.Side(plan.two(), plan.two().manifest(order.lot()));
          for (; file < files; file += tasks) {
            order.deal(file, one, two);
          }
        }
        file -= files;
      }
    }
  }
}
