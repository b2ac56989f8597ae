package io.twofold.spark.plan;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.run.Traffic;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Brings shares into the order of a stage, after a public filter, join or sort. A field of the
 * layout names each row's source row; where it is negative, the row gets zeros.
 */
public record Gather(
    Table layout, String sourceRows, Table source, Map<String, Integer> fields, Table target)
    implements Step, Serializable {

  private static final String TARGET = "target";

  @Override
  public String name() {
    return "GatherShares";
  }

  @Override
  public String details() {
    return fields.size() + " fields of " + source.name();
  }

  @Override
  public long rows() {
    return target.rows();
  }

  @Override
  public String fingerprint() {
    return toString();
  }

  @Override
  public Traffic run(Execution execution) {
    Workspace workspace = execution.workspace();
    Flow.from(execution.spark(), layout.blocks(), (block, none) -> ask(workspace, block))
        .through(source.blocks(), (block, requests) -> answer(workspace, block, requests))
        .into(workspace, target, fields);
    return Traffic.NONE;
  }

  private List<Piece> ask(Workspace workspace, int block) {
    long[] wanted =
        Fields.get(workspace.read(layout, block, Map.of(sourceRows, 64)), sourceRows).limb(0);
    long first = (long) block * layout.blockRows();
    Limbs targets = Limbs.of(LongStream.range(first, first + wanted.length).toArray());
    return Piece.cut(
        wanted.length, row -> wanted[row], source.blockRows(), Map.of(TARGET, targets));
  }

  private List<Piece> answer(Workspace workspace, int block, Iterator<Piece> requests) {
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
