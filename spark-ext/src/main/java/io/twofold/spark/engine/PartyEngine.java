package io.twofold.spark.engine;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.spark.format.ResultManifest;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.ir.TableChange;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.run.Heartbeat;
import io.twofold.spark.run.PartyRun;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.run.StatementRun;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.runtime.Execution;
import io.twofold.spark.runtime.Workspace;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** One party's whole run: plan, agree with the peer, compute, and write the result share. */
public final class PartyEngine {
  private final SparkSession spark;
  private final Storage storage;
  private final PartySettings settings;
  private final boolean overwrite;
  private final Path scratch;

  /** Takes the {@code spark.twofold.*} settings from a Spark configuration. */
  public PartyEngine(SparkSession spark, Map<String, String> conf) {
    this(spark, conf, false);
  }

  PartyEngine(SparkSession spark, Map<String, String> conf, boolean overwrite) {
    this.overwrite = overwrite;
    this.spark = spark;
    storage = new Storage(spark.sparkContext().hadoopConfiguration());
    settings = PartySettings.from(conf);

    // Shares of values on the way lie beside the triples, where the analyst never looks.
    scratch = new Path(storage.qualify(settings.triples()), "work");
  }

  /** The peer is sought while the statements are planned, so it also hears of a refusal there. */
  public void run(Supplier<List<Statement>> planning) {
    try (PartyRun run = PartyRun.open(spark, storage, settings)) {
      try {
        List<Statement> statements = plan(planning, run);
        statements.forEach(statement -> statement.requireFitFor(settings));
        MadeTables tables = new MadeTables(storage, () -> DataFolder.require(spark), statements);
        if (!run.isResumed()) {
          tables.requirePossible();
        }
        if (settings.has("out")) {
          out().claim(settings.runName(), overwrite);
        }
        if (settings.profile() == Profile.PAPER) {
          System.err.println(Profile.PAPER_NOTICE);
        }
        List<StatementRun> agreed = run.agree(statements.stream().map(Statement::offer).toList());
        complete(statements, agreed, tables);
      } catch (Exception | Error e) {
        run.abort(e);
        throw e;
      }
    }
  }

  /** Spark's own words may quote a file of this party's, so the peer is not told them. */
  private static List<Statement> plan(Supplier<List<Statement>> planning, PartyRun run) {
    try {
      List<Statement> statements = planning.get();
      statements.forEach(Statement::prepare);
      return statements;
    } catch (Refusal | Failure e) {
      if (e.getCause() != null) {
        String cause = "Its Spark could not plan the SQL.";
        String fix = "Its own output has the reason.";
        run.abort(e instanceof Refusal ? new Refusal(cause, fix) : new Failure(cause, fix));
      }
      throw e;
    }
  }

  private ResultFolder out() {
    return new ResultFolder(storage, storage.qualify(settings.out()), settings.party());
  }

  private void complete(List<Statement> statements, List<StatementRun> runs, MadeTables tables) {
    List<ResultManifest.Statement> results = new ArrayList<>();
    List<Integer> last = new ArrayList<>();
    for (int i = 0; i < statements.size(); i++) {
      Statement statement = statements.get(i);
      StatementRun run = runs.get(i);
      if (!run.isCommitted()) {
        tables.requireUnchanged(statement.plan().tables());
      }
      if (statement.hasResult()) {
        results.add(answer(i + 1, statement, run, tables));
      } else if (statement.plan().stored().isPresent()) {
        makeTable(i + 1, statement, run, tables);
      } else {
        last.add(i);
      }
      storage.delete(new Path(scratch, run.id()));
    }
    if (settings.has("out")) {
      out().finish(results);
    }
    // A run that resumes plans every statement again, so it needs its tables until both parties
    // have ended.
    for (int i : last) {
      StatementRun run = runs.get(i);
      if (!run.isCommitted()) {
        statements.get(i).change().ifPresent(change -> tables.markForDrop(change, run.id()));
        run.commit();
      }
    }
    last.forEach(
        i -> statements.get(i).change().ifPresent(change -> tables.drop(change, runs.get(i).id())));
  }

  private ResultManifest.Statement answer(
      int number, Statement statement, StatementRun run, MadeTables tables) {
    ResultFolder out = out();
    if (!run.isCommitted()) {
      long start = System.nanoTime();
      BlockTable result =
          describe(statement, run, Traffic.NONE, 0).blocks(out.root(), settings.party().id());
      Traffic traffic = execute(number, statement, run, tables, result);
      out.keep(describe(statement, run, traffic, (System.nanoTime() - start) / 1e9));
      run.commit();
    }
    return out.kept(run.id());
  }

  private void makeTable(int number, Statement statement, StatementRun run, MadeTables tables) {
    TableChange change = statement.change().orElseThrow();
    TableManifest manifest = statement.table(settings.runName(), run.id());
    BlockTable blocks = tables.note(change, run.id(), statement.table("", ""), manifest);
    if (!run.isCommitted()) {
      tables.claim(change, run.id());
      execute(number, statement, run, tables, blocks);
      tables.finish(change, manifest);
      run.commit();
    }
  }

  private Traffic execute(
      int number, Statement statement, StatementRun run, MadeTables tables, BlockTable target) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Workspace workspace =
        new Workspace(
            storage, new Path(scratch, run.id()), run.id(), settings.party(), tables.byPlannedId());
    // On a cluster the executors have the cores and the memory, so long steps stay with them.
    long wanted = context.isLocal() ? settings.heldBytes() : 0;
    long held =
        statement.plan(run.supply()).sortsSeveralBlocks()
            ? workspace.agreeOnHeldBytes(wanted, run::least)
            : 0;
    try (Heartbeat progress =
        new Heartbeat(settings.party().label() + ", statement " + number, settings.notices())) {
      return statement.run(
          new Execution(context, workspace, run, target, settings.moveMemory(), held),
          run::skipStage,
          progress);
    }
  }

  private static ResultManifest.Statement describe(
      Statement statement, StatementRun run, Traffic traffic, double seconds) {
    SecurePlan plan = statement.plan(run.supply());
    return new ResultManifest.Statement(
        run.id(),
        statement.sql(),
        plan.profile().label(),
        plan.columns(),
        plan.result().rows(),
        plan.result().blockRows(),
        plan.ordered(),
        plan.notices(),
        plan.advice(),
        plan.errors(),
        new ResultManifest.Cost(
            plan.rounds(run.supply()), traffic.bytes(), traffic.dealerBytes(), seconds));
  }
}
