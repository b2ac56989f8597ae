package io.twofold.spark.runtime;

import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockExchange;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.physical.Gather;
import io.twofold.spark.physical.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link Gather}: each block asks for its rows, and the source's blocks answer. */
record GatherWork(
    Workspace workspace,
    Table layout,
    String sourceRows,
    Table source,
    Table target,
    Map<String, Integer> fields)
    implements Serializable {

  private static final String TARGET = "target";

  static GatherWork of(Gather step, Supply supply, Workspace workspace) {
    return new GatherWork(
        workspace,
        step.layout(),
        step.sourceRows(),
        step.source(),
        step.output(),
        step.fields(supply));
  }

  /** Up to so much memory, a local master takes no shuffle for it. */
  void run(JavaSparkContext spark, long memory) {
    List<Integer> widths = new ArrayList<>(fields.values());
    widths.add(Long.SIZE);
    BlockExchange.BlockTask asking = (block, none) -> ask(block);
    BlockExchange requests =
        source.blocks() + target.blocks() > 2
                && spark.isLocal()
                && target.shape().fitIn(memory, widths)
            ? BlockExchange.here(layout.blocks(), asking)
            : workspace.visit(spark, layout.blocks(), asking);
    workspace.collect(requests.through(source.blocks(), this::answer), target, fields);
  }

  private List<BlockFragment> ask(int block) {
    long[] wanted =
        Fields.get(workspace.read(layout, block, Map.of(sourceRows, 64)), sourceRows).limb(0);
    long first = (long) block * layout.blockRows();
    Limbs targets = Limbs.of(LongStream.range(first, first + wanted.length).toArray());
    return BlockFragment.cut(
        wanted.length, row -> wanted[row], source.blockRows(), Map.of(TARGET, targets));
  }

  private List<BlockFragment> answer(int block, Iterator<BlockFragment> requests) {
    List<BlockFragment> answers = new ArrayList<>();
    Map<String, Limbs> shares =
        requests.hasNext() ? workspace.read(source, block, fields) : Map.of();
    while (requests.hasNext()) {
      BlockFragment request = requests.next();
      Map<String, Limbs> picked = new LinkedHashMap<>();
      shares.forEach((name, column) -> picked.put(name, column.pick(request.places)));
      long[] targets = request.field(TARGET).limb(0);
      answers.addAll(
          BlockFragment.cut(targets.length, row -> targets[row], target.blockRows(), picked));
    }
    return answers;
  }
}
