package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Released;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.PlainValues;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.catalyst.stage.Scope;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.ResultColumn;
import io.twofold.spark.format.ResultInterval;
import io.twofold.spark.format.ResultManifest;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.plan.Publish;
import io.twofold.spark.plan.Table;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;

/** The output step: the analyst gets the result, and nothing that lies under it. */
final class Results {
  private final Planner planner;
  private final Ranks ranks;
  private final boolean tellsIntervals;

  /** The table that is published, and how to read it. */
  record Published(Table table, List<ResultColumn> columns, boolean ordered) {}

  /**
   * An interval follows from row counts and public values, which --min-group keeps from the
   * analyst. So a query that reads any table with that rule gives none.
   */
  Results(Planner planner, Ranks ranks, Collection<TableManifest> tables) {
    this.planner = planner;
    this.ranks = ranks;
    tellsIntervals = tables.stream().allMatch(table -> table.minGroup() == 0);
  }

  Published publish(LogicalPlan query, Relation unranked) {
    boolean sorted = !unranked.order().isEmpty();
    Ranks.Ranked ranked = sorted ? ranks.rank(unranked) : null;
    Relation relation =
        ranked != null
            ? ranked.relation()
            : unranked.on(planner.publicRows().numbered(unranked.carrier()));
    Expression rank = ranked != null && planner.isSecret(ranked.rank()) ? ranked.rank() : null;
    List<Attribute> output = Trees.list(query.output());
    Function<Scope, List<ResultColumn>> body =
        scope -> {
          Bit present = scope.expressions().holds(relation.live());
          scope.outputBits(ResultManifest.PRESENT_FIELD, List.of(present));
          if (rank != null) {
            Int place = ((Num) scope.expressions().value(rank)).real().toFixed(present).held();
            scope.output(ResultManifest.RANK_FIELD, place.shares(), Long.SIZE);
          }
          List<ResultColumn> columns = new ArrayList<>();
          for (Attribute column : output) {
            Value value = scope.expressions().value(relation.column(column));
            Place place = new Place(column.name(), "c" + columns.size(), column.dataType());
            columns.add(write(scope, place, Released.of(scope.context(), value, present)));
          }
          return columns;
        };
    String details =
        String.join(", ", output.stream().map(Attribute::name).toList())
            + (relation.isFiltered() ? " where " + Trees.sql(relation.live()) : "");
    Planner.Staged<List<ResultColumn>> stage =
        planner.perRow(relation.carrier(), "SecureProject", details, body);
    Set<String> underXor = new TreeSet<>(List.of(ResultManifest.PRESENT_FIELD));
    stage.built().forEach(column -> noteXorFields(column, underXor));
    boolean inOrder = (sorted && rank == null) || stage.table().rows() <= 1;
    planner.add(new Publish(stage.table(), stage.fields(), underXor, !inOrder));
    return new Published(stage.table(), stage.built(), rank != null);
  }

  private record Place(String name, String field, DataType type) {
    /** A p-value is a DOUBLE whose parts are what reveal derives it from. */
    Place part(int index) {
      String partField = field + "p" + index;
      if (type instanceof StructType struct) {
        return new Place(
            struct.fields()[index].name(), partField, struct.fields()[index].dataType());
      }
      return new Place(
          Integer.toString(index),
          partField,
          type instanceof ArrayType array ? array.elementType() : type);
    }
  }

  private ResultColumn write(Scope scope, Place place, Released value) {
    if (PlainValues.isInterval(place.type)) {
      throw new Refusal(
          "The column " + place.name + " is an interval, which a result cannot hold.",
          "Use datediff for a number of days, or timestampdiff for another unit.");
    }
    scope.outputBits(Flag.fieldOf(place.field), padded(value.flags()));
    List<ResultColumn> parts = new ArrayList<>();
    value.parts().forEach(part -> parts.add(write(scope, place.part(parts.size()), part)));
    if (parts.isEmpty()) {
      scope.output(place.field, value.value(), value.bits());
    }
    boolean text = place.type instanceof StringType;
    Encoding encoding =
        text || value.significantBits() > 0
            ? Encoding.of(text ? Encoding.Kind.TEXT : Encoding.Kind.FLOATING)
            : Encoding.number(value.scale().fives(), value.scale().twos() - value.scale().fives());
    String ddl = text ? "STRING" : place.type.sql();
    List<BigInteger> interval =
        tellsIntervals && !text && parts.isEmpty()
            ? ResultInterval.around(value.range())
            : List.of();
    return new ResultColumn(
        place.name,
        place.field,
        ddl,
        encoding,
        value.bits(),
        value.significantBits(),
        parts,
        interval);
  }

  private static List<Bit> padded(List<Bit> flags) {
    return Stream.concat(flags.stream(), Stream.generate(() -> Bit.FALSE))
        .limit(Flag.values().length)
        .toList();
  }

  private static void noteXorFields(ResultColumn column, Set<String> fields) {
    fields.add(Flag.fieldOf(column.field()));
    if (column.encoding().kind() == Encoding.Kind.FLOATING) {
      fields.add(column.field());
    }
    column.parts().forEach(part -> noteXorFields(part, fields));
  }
}
