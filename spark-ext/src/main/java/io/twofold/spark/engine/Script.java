package io.twofold.spark.engine;

import io.twofold.protocols.Refusal;
import io.twofold.spark.admission.PlainFiles;
import io.twofold.spark.admission.SqlText;
import io.twofold.spark.admission.StatementGate;
import io.twofold.spark.frontend.AnalysedQuery;
import io.twofold.spark.frontend.SparkCatalog;
import io.twofold.spark.ir.Query;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.storage.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;

/** Runs an analyst's statements through the gate, and plans those that have a result. */
public final class Script {
  private final SparkSession spark;
  private final StatementGate gate;

  private Script(SparkSession spark) {
    this.spark = spark;
    PartySettings settings = Planner.settings(spark);
    Storage storage = new Storage(spark.sparkContext().hadoopConfiguration());
    gate =
        new StatementGate(
            new SparkCatalog(spark),
            new PlainFiles(storage, settings.ownPaths(), settings.plainFiles()));
  }

  /** The statements, ready to run. Definitions take effect in their turn, and are left out. */
  public static List<Statement> prepare(SparkSession spark, List<String> scripts) {
    return new Script(spark).plan(scripts, Statement::prepare);
  }

  /** The same with no more than their plans, which is quicker for long tables. */
  public static List<Statement> plan(SparkSession spark, List<String> scripts) {
    return new Script(spark).plan(scripts, statement -> {});
  }

  private List<Statement> plan(List<String> scripts, Consumer<Statement> beforeNext) {
    List<Statement> statements = new ArrayList<>();
    for (String script : scripts) {
      for (String sql : SqlText.split(script)) {
        Optional<Statement> statement = QueryFaults.refusing(spark, () -> execute(sql));
        statement.ifPresent(beforeNext.andThen(statements::add));
      }
    }
    if (statements.isEmpty()) {
      throw new Refusal("The SQL holds no query.", "Give at least one SELECT.");
    }
    return statements;
  }

  private Optional<Statement> execute(String written) {
    StatementGate.Admitted admitted = gate.admit(written);
    String sql = admitted.sql();
    return switch (admitted.kind()) {
      case VARIABLE -> Optional.empty();
      case DEFINITION -> {
        spark.sql(sql);
        yield Optional.empty();
      }
      case QUERY -> Optional.of(Statement.of(spark.sql(sql), sql));
      case EXPLAIN -> {
        List<String> lines = Planner.explain(Planner.plan(AnalysedQuery.explainedBy(spark, sql)));
        yield Optional.of(new Statement(spark, sql, Query.ofLines("plan", lines)));
      }
    };
  }
}
