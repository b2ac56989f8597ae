package io.twofold.spark.catalyst.node;

import io.twofold.spark.catalyst.Secrecy;
import io.twofold.spark.catalyst.ShareTable;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.SecureAggregate;
import io.twofold.spark.catalyst.expression.SecureFunction;
import io.twofold.spark.catalyst.expression.Signature;
import io.twofold.spark.catalyst.relation.Lowering;
import io.twofold.spark.plan.SecurePlan;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.storage.Storage;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionInfo;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.DeserializeToObject;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias$;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import scala.Option;
import scala.PartialFunction;
import scala.Tuple3;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Gives a session its share tables, the secure functions, and the planning of secure queries. */
public final class SessionRules {
  private SessionRules() {}

  public static void install(SparkSessionExtensions extensions) {
    extensions.injectResolutionRule(ResolveShareTables::new);
    extensions.injectPlanNormalizationRule(session -> new SealSecureQueries());
    extensions.injectPlannerStrategy(PlanSecureQueries::new);
    for (SecureFunction function : SecureFunction.values()) {
      inject(extensions, function.signature(), "math_funcs", function::bind);
    }
    for (SecureAggregate function : SecureAggregate.values()) {
      inject(extensions, function.signature(), "agg_funcs", function::bind);
    }
  }

  public static PartySettings settings(SparkSession session) {
    return PartySettings.from(CollectionConverters.asJava(session.conf().getAll()));
  }

  private static void inject(
      SparkSessionExtensions extensions,
      Signature signature,
      String group,
      Function<List<Expression>, Expression> bind) {
    String name = signature.name();
    ExpressionInfo info =
        new ExpressionInfo(
            "io.twofold.api.TwofoldExtension",
            null,
            name,
            name + signature.usage(),
            "",
            "",
            "",
            group,
            "",
            "",
            "built-in");
    extensions.injectFunction(
        new Tuple3<>(
            new FunctionIdentifier(name), info, arguments -> bind.apply(Trees.list(arguments))));
  }

  /** A name that no catalog or view has is looked for in the party's data folder. */
  private static final class ResolveShareTables extends Rule<LogicalPlan> {
    private final SparkSession session;

    ResolveShareTables(SparkSession session) {
      this.session = session;
    }

    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      return plan.resolveOperatorsUp(PartialFunction.fromFunction(this::resolve));
    }

    private LogicalPlan resolve(LogicalPlan plan) {
      if (!(plan instanceof UnresolvedRelation named)
          || named.multipartIdentifier().size() != 1
          || !settings(session).has("data")) {
        return plan;
      }
      String name = named.multipartIdentifier().head();
      PartySettings settings = settings(session);
      Storage storage = new Storage(session.sparkContext().hadoopConfiguration());
      Optional<ShareTable> table = ShareTable.find(storage, settings.data(), name);
      if (table.isEmpty()) {
        return plan;
      }
      return SubqueryAlias$.MODULE$.apply(
          name,
          DataSourceV2Relation.create(table.get(), Option.empty(), Option.<Identifier>empty()));
    }
  }

  private static final class SealSecureQueries extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      if (!Lowering.isSecure(plan)) {
        return plan;
      }
      if (plan.exists(node -> node instanceof Command || node instanceof DeserializeToObject)) {
        throw Secrecy.cannotShow();
      }
      return new SecureQuery(plan);
    }
  }

  private static final class PlanSecureQueries extends SparkStrategy {
    private final SparkSession session;

    PlanSecureQueries(SparkSession session) {
      this.session = session;
    }

    @Override
    public Seq<SparkPlan> apply(LogicalPlan plan) {
      if (!(plan instanceof SecureQuery secure)) {
        return Trees.seq(List.of());
      }
      SecurePlan steps =
          Lowering.plan(
              (org.apache.spark.sql.classic.SparkSession) session,
              settings(session).profile(),
              secure.query());
      return Trees.seq(List.of(SecureExec.of(steps, plan.output())));
    }
  }
}
