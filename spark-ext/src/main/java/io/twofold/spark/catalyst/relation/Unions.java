package io.twofold.spark.catalyst.relation;

import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.types.DataTypes;

/** UNION ALL. A public tag says which branch a row is from, and selects that branch's values. */
final class Unions {
  private Unions() {}

  record Branch(Relation relation, List<Expression> values) {}

  static Relation of(LogicalPlan union, List<Branch> branches) {
    Attribute tag = Trees.attribute("branch", DataTypes.LongType);
    Map<ExprId, Attribute> carried = new LinkedHashMap<>();
    List<Attribute> identity = new ArrayList<>(List.of(tag));
    for (Branch branch : branches) {
      Carrier carrier = branch.relation.carrier();
      Trees.<Attribute>list(carrier.plan().output())
          .forEach(a -> carried.put(a.exprId(), a.withNullability(true)));
      identity.addAll(carrier.identity());
    }
    List<LogicalPlan> padded = new ArrayList<>();
    for (Branch branch : branches) {
      LogicalPlan plan = branch.relation.carrier().plan();
      List<Expression> values = new ArrayList<>(List.of(Trees.literal(padded.size())));
      carried
          .values()
          .forEach(a -> values.add(plan.outputSet().contains(a) ? a : Trees.nullOf(a.dataType())));
      padded.add(Trees.select(values, plan));
    }
    LogicalPlan all = new Union(Trees.seq(padded), false, false);
    List<Attribute> names = Stream.concat(Stream.of(tag), carried.values().stream()).toList();
    LogicalPlan renamed = new Project(Trees.seq(Trees.as(Trees.list(all.output()), names)), all);
    List<Expression> values =
        IntStream.range(0, union.output().size())
            .mapToObj(i -> byTag(tag, branches.stream().map(b -> b.values.get(i)).toList()))
            .toList();
    return new Relation(
        new Carrier(renamed, identity.stream().distinct().toList(), null, carried.keySet()),
        Relation.named(union, values),
        byTag(tag, branches.stream().map(b -> b.relation.live()).toList()),
        List.of(),
        branches.stream().allMatch(b -> b.relation.summary()),
        guards(tag, branches.stream().map(b -> b.relation.guards()).toList()));
  }

  /** The protected rows of all branches count together, under the strictest rule among them. */
  private static List<Guard> guards(Attribute tag, List<List<Guard>> branches) {
    List<List<Guard>> guarded = branches.stream().filter(branch -> !branch.isEmpty()).toList();
    if (guarded.stream().anyMatch(branch -> branch.size() > 1)
        && guarded.stream()
                .map(branch -> branch.stream().map(Guard::places).toList())
                .distinct()
                .count()
            > 1) {
      throw guarded
          .get(0)
          .get(0)
          .refusal(
              "a union of joins must join the same protected tables in each branch",
              "Aggregate each branch first.");
    }
    List<Guard> guards = new ArrayList<>();
    for (int i = 0; i < branches.stream().mapToInt(List::size).max().orElse(0); i++) {
      int place = i;
      List<Optional<Guard>> each =
          branches.stream()
              .map(b -> b.isEmpty() ? Optional.<Guard>empty() : Optional.of(b.get(place)))
              .toList();
      Guard strictest =
          each.stream()
              .flatMap(Optional::stream)
              .max(Comparator.comparingInt(Guard::least))
              .orElseThrow();
      List<Expression> rows =
          each.stream()
              .map(g -> g.map(Guard::row).orElse(Trees.nullOf(DataTypes.LongType)))
              .toList();
      Set<Integer> places =
          guarded.stream().flatMap(b -> b.get(place).places().stream()).collect(Collectors.toSet());
      guards.add(new Guard(strictest.table(), strictest.least(), places, byTag(tag, rows)));
    }
    return guards;
  }

  private static Expression byTag(Attribute tag, List<Expression> values) {
    Expression chosen = values.get(values.size() - 1);
    for (int i = values.size() - 2; i >= 0; i--) {
      Expression value = values.get(i);
      chosen =
          value.equals(chosen) ? chosen : new If(new EqualTo(tag, Trees.literal(i)), value, chosen);
    }
    return chosen;
  }
}
