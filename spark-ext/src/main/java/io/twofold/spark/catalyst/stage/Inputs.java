package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.catalyst.expression.Leaves.Doubles;
import io.twofold.spark.format.Flag;
import io.twofold.spark.plan.Feed;
import io.twofold.spark.plan.Gather;
import io.twofold.spark.plan.Layout;
import io.twofold.spark.plan.Programs;
import io.twofold.spark.plan.Reduction;
import io.twofold.spark.plan.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** What one stage's circuit reads, by names that stay the same each time that it is built. */
final class Inputs {
  private final Planner planner;
  private final Carrier carrier;
  private final Map<Share, String> shares = new LinkedHashMap<>();
  private final Map<Public, Operand> operands = new LinkedHashMap<>();

  private final Map<Expression, List<Object>> lists = new HashMap<>();

  private record Share(Stored source, String field) {}

  private record Public(Expression expression, Doubles doubles) {}

  record Operand(String name, Expression expression, PublicField field) {}

  Inputs(Planner planner, Carrier carrier) {
    this.planner = planner;
    this.carrier = carrier;
  }

  boolean isPadded(Stored source) {
    return carrier.padded().contains(source.row().exprId());
  }

  String share(Stored source, String field) {
    return shares.computeIfAbsent(new Share(source, field), unused -> "s" + shares.size());
  }

  List<Object> distinct(Expression expression, int most) {
    return lists.computeIfAbsent(
        expression,
        unused ->
            planner.publicRows().distinct(carrier, PublicExpressions.checked(expression), most));
  }

  Operand operand(Expression expression, Doubles doubles) {
    return operands.computeIfAbsent(
        new Public(expression, doubles),
        unused -> {
          Expression checked = PublicExpressions.checked(expression);
          DataType type = expression.dataType();
          PublicField field =
              planner
                  .publicRows()
                  .summarise(
                      carrier,
                      List.of(checked),
                      rows -> List.of(PublicField.Survey.of(rows, type, doubles)).iterator())
                  .stream()
                  .reduce(new PublicField.Survey(), PublicField.Survey::merge)
                  .field(type, doubles);
          return new Operand("p" + operands.size(), checked, field);
        });
  }

  /** Adds the steps that put the needed inputs in the stage's order, and says where they lie. */
  List<Feed> arrange(Programs programs, @Nullable Attribute group) {
    Map<String, Integer> needed = programs.of(Supply.SHAPED).inputs();
    Map<Stored, Map<String, String>> bySource = new LinkedHashMap<>();
    shares.forEach(
        (share, input) -> {
          if (needed.containsKey(input)) {
            bySource
                .computeIfAbsent(share.source, s -> new LinkedHashMap<>())
                .put(input, share.field);
          }
        });
    List<Operand> columns = new ArrayList<>();
    operands.values().stream()
        .filter(o -> needed.containsKey(o.name) || needed.containsKey(Flag.fieldOf(o.name)))
        .forEach(columns::add);
    if (group != null) {
      columns.add(new Operand(Reduction.GROUP, group, PublicField.ROW_NUMBER));
    }
    Map<Stored, String> scattered = new LinkedHashMap<>();
    for (Stored source : bySource.keySet()) {
      if (!isInOrder(source)) {
        String name = "r" + scattered.size();
        scattered.put(source, name);
        columns.add(new Operand(name, source.row(), PublicField.ROW_NUMBER));
      }
    }
    List<Feed> feeds = new ArrayList<>();
    Layout layout = columns.isEmpty() ? null : planner.layOut(carrier, columns);
    if (layout != null) {
      Map<String, String> read = new LinkedHashMap<>();
      layout.fields().keySet().stream()
          .filter(field -> needed.containsKey(field) || field.equals(Reduction.GROUP))
          .forEach(field -> read.put(field, field));
      feeds.add(new Feed(layout.table(), read));
    }
    bySource.forEach(
        (source, fields) -> {
          String rows = scattered.get(source);
          Table table = source.table();
          if (layout != null && rows != null) {
            table = planner.table(carrier.numbering());
            Gather.Route route = new Gather.Route(layout.table(), rows, source.table(), table);
            planner.add(new Gather(route, supply -> widths(fields, programs.of(supply))));
          }
          feeds.add(new Feed(table, fields));
        });
    return feeds;
  }

  private static Map<String, Integer> widths(Map<String, String> fieldsByInput, Program program) {
    Map<String, Integer> needed = program.inputs();
    Map<String, Integer> bits = new LinkedHashMap<>();
    fieldsByInput.forEach((input, field) -> bits.put(field, needed.getOrDefault(input, 1)));
    return bits;
  }

  private boolean isInOrder(Stored source) {
    return source.row().exprId().equals(carrier.numbering().column().exprId())
        || (source.table().rows() == 1 && !isPadded(source));
  }
}
