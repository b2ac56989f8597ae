package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.bits.Bit;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.HashKeys;
import io.twofold.spark.physical.Move;
import io.twofold.spark.physical.RunningSum;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.SortPass;
import io.twofold.spark.physical.Splice;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockTable;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
    stages.addSorting(stage -> new Move(stage, destinations, fields, output));
    return SharedField.placedIn(output, fields);
  }

  /** One pass of a sort, as {@link SortPass} describes it. */
  List<SharedField> sortPass(
      SharedField keys, int digitBits, boolean descending, @Nullable SharedField carried) {
    Table output = tableLike(keys);
    return stages
        .addSorting(stage -> new SortPass(stage, keys, digitBits, descending, carried, output))
        .written();
  }

  public List<SharedField> runningSums(List<SharedField> fields) {
    return runningSums(fields, false);
  }

  /** Over each row and those after it. */
  public List<SharedField> runningSumsBackwards(List<SharedField> fields) {
    return runningSums(fields, true);
  }

  private List<SharedField> runningSums(List<SharedField> fields, boolean backwards) {
    if (fields.isEmpty()) {
      return fields;
    }
    Table output = tableLike(fields.get(0));
    stages.add(new RunningSum(fields, backwards, output));
    return SharedField.placedIn(output, fields);
  }

  /** The rows of two tables, one after the other. The second's missing fields are zero. */
  public List<SharedField> concatenate(
      List<SharedField> first, long firstRows, List<SharedField> second, long secondRows) {
    // Steps on one block run together, which is worth a longer block.
    long rows = firstRows + secondRows;
    Table output =
        stages.table(rows, (rows <= 2 * BlockTable.BLOCK_ROWS ? 2 : 1) * BlockTable.BLOCK_ROWS);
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
   * Each row gets the fields of the row so many places further on, or zeros past the table's ends.
   */
  public List<SharedField> shift(List<SharedField> fields, long offset) {
    long rows = fields.get(0).requireTable().rows();
    long gap = Math.min(rows, Math.abs(offset));
    Splice.Part zeros = new Splice.Part(List.of(), 0, gap);
    Splice.Part kept = new Splice.Part(fields, offset > 0 ? gap : 0, rows - gap);
    return offset == 0
        ? fields
        : splice(fields, offset > 0 ? List.of(kept, zeros) : List.of(zeros, kept));
  }

  /**
   * Each row gets the fields of the row that a public value names, or zeros where that is negative.
   */
  public List<SharedField> gather(PublicRowPlan rows, List<SharedField> fields, Expr source) {
    Assignment row = new Assignment(Column.like(source), source);
    return stage(
        rows.withOptionalRow(row),
        "SecureCopy",
        circuit -> fields.forEach(field -> circuit.writeFrom(row.column(), field)));
  }

  /** The first fields where a condition holds, and the second elsewhere. */
  public List<SharedField> choose(
      PublicRowPlan rows, Expr condition, List<SharedField> ifSet, List<SharedField> ifClear) {
    return stage(
        rows,
        "SecureChoice",
        circuit -> {
          Bit holds = circuit.holds(condition);
          IntStream.range(0, ifSet.size())
              .forEach(i -> circuit.writeChosen(holds, ifSet.get(i), ifClear.get(i)));
        });
  }

  /** The fields in a longer shape, with zeros on the further rows. */
  List<SharedField> extended(List<SharedField> fields, Table shape) {
    long rows = fields.get(0).requireTable().rows();
    Table output = stages.table(shape.rows(), shape.blockRows());
    stages.add(
        new Splice(List.of(new Splice.Part(fields, 0, rows)), SharedField.widths(fields), output));
    return SharedField.placedIn(output, fields);
  }

  /** The same rows, from the last to the first. */
  List<SharedField> reverse(List<SharedField> fields) {
    return splice(
        fields, List.of(new Splice.Part(fields, 0, fields.get(0).requireTable().rows(), true)));
  }

  private List<SharedField> splice(List<SharedField> fields, List<Splice.Part> parts) {
    Table output = tableLike(fields.get(0));
    stages.add(new Splice(parts, SharedField.widths(fields), output));
    return SharedField.placedIn(output, fields);
  }

  /**
   * The fields, with zeros on filler. Values there may leave their intervals, so no secret may meet
   * them.
   */
  public List<SharedField> zeroOnFiller(PublicRowPlan rows, List<SharedField> fields) {
    return rows.numbering().padded() && !fields.isEmpty()
        ? stage(
            rows,
            "SecureFiller",
            circuit ->
                fields.forEach(field -> circuit.writeWhere(circuit.builder().isNoFiller(), field)))
        : fields;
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
