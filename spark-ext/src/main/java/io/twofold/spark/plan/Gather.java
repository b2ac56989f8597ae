package io.twofold.spark.plan;

import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.run.Traffic;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Brings shares into the order of a stage, after a public filter, join or sort. A field of the
 * layout names each row's source row; where it is negative, the row gets zeros.
 *
 * @param widths of each field, as the stage's program for a supply reads it
 */
public record Gather(Route route, Function<Supply, Map<String, Integer>> widths) implements Step {

  private static final String TARGET = "target";

  @Override
  public String name() {
    return "GatherShares";
  }

  @Override
  public String details() {
    return widths.apply(Supply.SHAPED).size() + " fields of " + route.source.name();
  }

  @Override
  public long rows() {
    return route.target.rows();
  }

  @Override
  public String fingerprint() {
    return route + " " + widths.apply(Supply.SHAPED);
  }

  @Override
  public Traffic run(Execution execution) {
    route.move(execution.spark(), execution.workspace(), widths.apply(execution.run().supply()));
    return Traffic.NONE;
  }

  /** The field {@code sourceRows} of the layout has the source row of each row of the target. */
  public record Route(Table layout, String sourceRows, Table source, Table target)
      implements Serializable {
    private void move(JavaSparkContext spark, Workspace workspace, Map<String, Integer> fields) {
      Flow.from(spark, layout.blocks(), (block, none) -> ask(workspace, block))
          .through(source.blocks(), (block, requests) -> answer(workspace, block, requests, fields))
          .into(workspace, target, fields);
    }

    private List<Piece> ask(Workspace workspace, int block) {
      long[] wanted =
          Fields.get(workspace.read(layout, block, Map.of(sourceRows, 64)), sourceRows).limb(0);
      long first = (long) block * layout.blockRows();
      Limbs targets = Limbs.of(LongStream.range(first, first + wanted.length).toArray());
      return Piece.cut(
          wanted.length, row -> wanted[row], source.blockRows(), Map.of(TARGET, targets));
    }

    private List<Piece> answer(
        Workspace workspace, int block, Iterator<Piece> requests, Map<String, Integer> fields) {
      List<Piece> answers = new ArrayList<>();
      Map<String, Limbs> shares =
          requests.hasNext() ? workspace.read(source, block, fields) : Map.of();
      while (requests.hasNext()) {
        Piece request = requests.next();
        Map<String, Limbs> picked = new LinkedHashMap<>();
        shares.forEach((name, column) -> picked.put(name, column.pick(request.places)));
        long[] targets = request.field(TARGET).limb(0);
        answers.addAll(Piece.cut(targets.length, row -> targets[row], target.blockRows(), picked));
      }
      return answers;
    }
  }
}
