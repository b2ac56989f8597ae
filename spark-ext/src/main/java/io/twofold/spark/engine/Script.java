package io.twofold.spark.engine;

import io.twofold.protocols.Refusal;
import io.twofold.spark.admission.PlainFiles;
import io.twofold.spark.admission.SqlText;
import io.twofold.spark.admission.StatementGate;
import io.twofold.spark.frontend.AnalysedQuery;
import io.twofold.spark.frontend.SparkCatalog;
import io.twofold.spark.ir.Query;
import io.twofold.spark.ir.TableChange;
import io.twofold.spark.run.Heartbeat;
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
  private final String planning;
  private final Consumer<String> notices;

  private Script(SparkSession spark) {
    this.spark = spark;
    PartySettings settings = Planner.settings(spark);
    planning = settings.has("party") ? settings.party().label() + ", planning" : "Planning";
    notices = settings.notices();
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
    List<Statement> statements = new Script(spark).plan(scripts, statement -> {});
    DataFolder.of(spark)
        .ifPresent(
            data -> new MadeTables(data.storage(), () -> data, statements).requirePossible());
    return statements;
  }

  private List<Statement> plan(List<String> scripts, Consumer<Statement> beforeNext) {
    List<Statement> statements = new ArrayList<>();
    try (PlannedTables tables = new PlannedTables(spark)) {
      List<String> all =
          scripts.stream().flatMap(script -> SqlText.split(script).stream()).toList();
      for (int i = 0; i < all.size(); i++) {
        String sql = all.get(i);
        Heartbeat heartbeat =
            new Heartbeat("%s statement %d of %d".formatted(planning, i + 1, all.size()), notices);
        try (heartbeat) {
          QueryFaults.refusing(spark, () -> execute(sql))
              .ifPresent(beforeNext.andThen(tables::add).andThen(statements::add));
        }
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
      case CREATE_TABLE, CREATE_TABLE_IF_ABSENT, REPLACE_TABLE, DROP_TABLE, DROP_TABLE_IF_PRESENT ->
          Optional.of(
              Statement.changing(
                  spark,
                  sql,
                  changeOf(admitted),
                  Planner.settings(spark),
                  () -> AnalysedQuery.storedBy(spark, sql)));
      case EXPLAIN -> {
        List<String> lines = Planner.explain(Planner.plan(AnalysedQuery.explainedBy(spark, sql)));
        yield Optional.of(new Statement(spark, sql, Query.ofLines("plan", lines)));
      }
    };
  }

  private static TableChange changeOf(StatementGate.Admitted admitted) {
    TableChange.Kind kind =
        switch (admitted.kind()) {
          case CREATE_TABLE -> TableChange.Kind.CREATE;
          case CREATE_TABLE_IF_ABSENT -> TableChange.Kind.CREATE_IF_ABSENT;
          case REPLACE_TABLE -> TableChange.Kind.REPLACE;
          case DROP_TABLE -> TableChange.Kind.DROP;
          case DROP_TABLE_IF_PRESENT -> TableChange.Kind.DROP_IF_PRESENT;
          case VARIABLE, DEFINITION, QUERY, EXPLAIN ->
              throw new IllegalArgumentException("No table is changed");
        };
    return new TableChange(kind, admitted.table());
  }
}
