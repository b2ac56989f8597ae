package io.twofold.spark.frontend;

import io.twofold.protocols.Refusal;
import io.twofold.spark.admission.SessionCatalog;
import io.twofold.spark.admission.SyntaxNode;
import io.twofold.spark.shim.Scala;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry$;
import org.apache.spark.sql.catalyst.analysis.TableFunctionRegistry$;
import org.apache.spark.sql.catalyst.parser.ParseException;

/** Answers admission's questions from a Spark session. */
public record SparkCatalog(SparkSession spark) implements SessionCatalog {
  @Override
  public SyntaxNode parse(String sql) {
    return new ParsedNode(parsePlan(spark, sql));
  }

  static org.apache.spark.sql.catalyst.plans.logical.LogicalPlan parsePlan(
      SparkSession spark, String sql) {
    try {
      return spark.sessionState().sqlParser().parsePlan(sql);
    } catch (ParseException e) {
      throw new Refusal(
          StringUtils.abbreviate(String.valueOf(e.getMessage()).strip(), 2000), "Mend the SQL.");
    }
  }

  @Override
  public Optional<String> groupOfFunction(String name) {
    return Optional.ofNullable(BuiltIn.GROUPS.get(name));
  }

  @Override
  public boolean isBuiltInTableFunction(String name) {
    return Scala.<FunctionIdentifier>list(TableFunctionRegistry$.MODULE$.builtin().listFunction())
        .stream()
        .anyMatch(function -> function.funcName().equals(name));
  }

  @Override
  public boolean hasDatabase(String name) {
    return name.equals("global_temp") || spark.sessionState().catalog().databaseExists(name);
  }

  @Override
  public boolean hasTemporaryView(List<String> name) {
    return spark.sessionState().catalog().isTempView(Scala.seq(name));
  }

  @Override
  public boolean hasTable(List<String> name) {
    return spark
        .catalog()
        .tableExists(
            name.stream()
                .map(part -> "`" + part.replace("`", "``") + "`")
                .collect(Collectors.joining(".")));
  }

  /** By bare name: some versions of Spark qualify a built-in function's identifier. */
  private static final class BuiltIn {
    static final Map<String, String> GROUPS =
        Scala.<FunctionIdentifier>list(FunctionRegistry$.MODULE$.builtin().listFunction()).stream()
            .collect(
                Collectors.toUnmodifiableMap(
                    FunctionIdentifier::funcName,
                    name ->
                        FunctionRegistry$.MODULE$.builtin().lookupFunction(name).get().getGroup()));

    private BuiltIn() {}
  }
}
