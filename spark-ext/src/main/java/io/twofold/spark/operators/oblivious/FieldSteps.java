package io.twofold.spark.operators.oblivious;

import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.HashKeys;
import io.twofold.spark.physical.RunningSum;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Splice;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockTable;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Adds steps on fields of shares. Each gives its new fields in the order of those that it took. */
public record FieldSteps(StageBuilder stages) {
  /** A stage on a relation's numbered rows, which may also read its expressions. */
  public List<SharedField> stage(PublicRowPlan rows, String name, Consumer<FieldCircuit> body) {
    return stageGiving(
            rows,
            name,
            circuit -> {
              body.accept(circuit);
              return name;
            })
        .fields();
  }

  /** What a stage wrote through its {@link FieldCircuit}, and what else its body gave. */
  public record Written<T>(List<SharedField> fields, Table table, T built) {}

  public <T> Written<T> stageGiving(
      PublicRowPlan rows, String name, Function<FieldCircuit, T> body) {
    StageBuilder.Staged<Map.Entry<T, List<SharedField>>> stage =
        stages.perRow(
            rows,
            name,
            "",
            builder -> {
              FieldCircuit circuit = new FieldCircuit(builder, rows.numbering());
              return Map.entry(body.apply(circuit), circuit.written());
            });
    return new Written<>(
        SharedField.placedIn(stage.table(), stage.built().getValue()),
        stage.table(),
        stage.built().getKey());
  }

  /** A stage on the rows of the table that has this field. */
  public List<SharedField> stage(SharedField like, String name, Consumer<FieldCircuit> body) {
    Table table = like.requireTable();
    return stage(PublicRowPlan.range(table.rows(), table.blockRows()), name, body);
  }

  /** Takes each row to its destination. Those must be a permutation, whatever the data. */
  public List<SharedField> move(SharedField destinations, List<SharedField> fields) {
    Table output = tableLike(destinations);
    stages.addMove(destinations, fields, output);
    return SharedField.placedIn(output, fields);
  }

  public List<SharedField> runningSums(List<SharedField> fields) {
    return fields.isEmpty() ? fields : runningSums(fields, false);
  }

  List<SharedField> runningSums(List<SharedField> fields, boolean chained) {
    Table output = tableLike(fields.get(0));
    stages.add(new RunningSum(fields, chained, output));
    return SharedField.placedIn(output, fields);
  }

  /** The rows of two tables, one after the other. The second's missing fields are zero. */
  public List<SharedField> concatenate(
      List<SharedField> first, long firstRows, List<SharedField> second, long secondRows) {
    Table output = stages.table(firstRows + secondRows, BlockTable.BLOCK_ROWS);
    List<Splice.Part> parts =
        List.of(new Splice.Part(first, 0, firstRows), new Splice.Part(second, 0, secondRows));
    stages.add(new Splice(parts, SharedField.widths(first), output));
    return SharedField.placedIn(output, first);
  }

  /** The rows from one place on, as many as a numbering has, and in its blocks. */
  public List<SharedField> slice(List<SharedField> fields, long from, Numbering target) {
    Table output = stages.table(target);
    stages.add(
        new Splice(
            List.of(new Splice.Part(fields, from, output.rows())),
            SharedField.widths(fields),
            output));
    return SharedField.placedIn(output, fields);
  }

  /**
   * Keys of which only equality matters, hashed if that makes them shorter. The chance that any two
   * different keys collide is below 2^-40.
   */
  public SharedField shortened(SharedField keys) {
    int bits = hashBits(keys.requireTable().rows());
    if (keys.bits() <= bits) {
      return keys;
    }
    Table output = tableLike(keys);
    stages.add(new HashKeys(keys, bits, output));
    return new SharedField(output, Blocks.nameOf(0), bits, true);
  }

  public static int hashBits(long rows) {
    return 2 * SharedField.bitsFor(rows) + 40;
  }

  /**
   * The numbers of the rows of the table that has this field. Moved along, they are the way back.
   */
  public static SharedField rowNumbers(SharedField like) {
    return SharedField.rowNumbers(like.requireTable().rows(), false);
  }

  public static List<SharedField> join(List<SharedField> first, List<SharedField> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  public static List<SharedField> from(int first, List<SharedField> fields) {
    return List.copyOf(fields.subList(first, fields.size()));
  }

  private Table tableLike(SharedField field) {
    return stages.table(field.requireTable().rows(), field.requireTable().blockRows());
  }
}
