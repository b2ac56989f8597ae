package io.twofold.spark.catalyst.node;

import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.run.PartySettings;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.analysis.UnresolvedExecuteImmediate;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.CompoundBody;
import org.apache.spark.sql.catalyst.plans.logical.InsertIntoDir;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ParsedStatement;
import org.apache.spark.sql.catalyst.util.StringUtils;
import org.apache.spark.sql.classic.SparkSession;

/** The statements that a party's command takes. */
public final class Scripts {
  /** By the names of their parsed plans. These change the session alone, and have no result. */
  private static final Set<String> DEFINITIONS =
      Set.of(
          "CreateViewCommand",
          "CreateTempViewUsing",
          "DropView",
          "SetCommand",
          "CreateUserDefinedFunction");

  private static final Set<String> QUESTIONS =
      Set.of(
          "ExplainCommand",
          "ShowFunctions",
          "DescribeFunction",
          "DescribeRelation",
          "DescribeQueryCommand",
          "ShowColumns");

  private static final int MAX_DEPTH = 2000;

  private Scripts() {}

  public static List<String> split(String script) {
    return Trees.<String>list(StringUtils.splitSemiColon(script, false)).stream()
        .map(String::strip)
        .filter(each -> !each.isEmpty())
        .toList();
  }

  /** Carries out a definition; for a statement that has a result, returns its DataFrame. */
  public static Optional<Dataset<Row>> execute(
      org.apache.spark.sql.SparkSession session, String sql) {
    LogicalPlan parsed;
    try {
      parsed = ((SparkSession) session).sessionState().sqlParser().parsePlan(sql);
    } catch (ParseException e) {
      throw new Refusal(String.valueOf(e.getMessage()).strip(), "Mend the SQL.");
    }
    if (parsed.exists(node -> node.expressions().exists(each -> each.height() > MAX_DEPTH))) {
      throw new Refusal(
          "An expression is nested more than " + MAX_DEPTH + " levels deep.",
          "Flatten it, or split it into several statements.");
    }
    String kind = parsed.nodeName();
    boolean acts =
        parsed.exists(
            node ->
                node instanceof Command
                    || node instanceof ParsedStatement
                    || node instanceof InsertIntoDir
                    || node instanceof CompoundBody
                    || node instanceof UnresolvedExecuteImmediate);
    if (acts && !DEFINITIONS.contains(kind) && !QUESTIONS.contains(kind)) {
      throw new Refusal(
          "A party does not run statements of the kind " + kind + ".",
          "Give a query, CREATE TEMPORARY VIEW, SET, EXPLAIN, DESCRIBE or SHOW FUNCTIONS.");
    }
    Object before = ownSettings(session);
    Dataset<Row> frame = session.sql(sql);
    if (!ownSettings(session).equals(before)) {
      throw new Refusal("A statement cannot change Twofold's own settings.", "Give them as flags.");
    }
    return DEFINITIONS.contains(kind) ? Optional.empty() : Optional.of(frame);
  }

  private static Object ownSettings(org.apache.spark.sql.SparkSession session) {
    return session.conf().getAll().filter(setting -> setting._1().startsWith(PartySettings.PREFIX));
  }
}
