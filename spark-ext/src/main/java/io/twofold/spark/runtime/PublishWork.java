package io.twofold.spark.runtime;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockExchange;
import io.twofold.spark.exchange.Permutation;
import io.twofold.spark.physical.Publish;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.BlockTable;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs a {@link Publish}. */
record PublishWork(Publish step, Workspace workspace, BlockTable result) implements Serializable {
  void run(JavaSparkContext spark, Seed shared) {
    Table source = step.source();
    Seed masks = shared.derive("result masks");
    Permutation permutation = new Permutation(() -> shared.derive("result order"), source.shape());
    BlockExchange masked =
        BlockExchange.from(
            spark,
            source.blocks(),
            (block, none) -> {
              Map<String, Limbs> shares = remask(masks, block);
              if (step.permuted()) {
                return permutation.scatter(block, shares);
              }
              result.write(workspace.storage(), block, shares);
              return List.of();
            });
    if (step.permuted()) {
      Table permuted = new Table("result", source.rows(), source.blockRows(), result);
      workspace.collect(permutation.settle(spark, masked), permuted, step.fields());
    } else {
      masked.collect();
    }
  }

  /** The bits above a field's width are cleared: they hold what was left of the computation. */
  private Map<String, Limbs> remask(Seed masks, int block) {
    Prg prg = new Prg(masks).stream(block);
    Map<String, Limbs> shares = workspace.read(step.source(), block, step.fields());
    Map<String, Limbs> masked = new LinkedHashMap<>();
    step.fields()
        .forEach(
            (field, bits) -> {
              Limbs share = Fields.get(shares, field);
              Limbs mask = prg.column(share.rows(), bits);
              Limbs fresh;
              if (step.underXor().contains(field)) {
                fresh = Bitwise.xor(share, mask, bits);
              } else if (workspace.party() == Party.ONE) {
                fresh = Arithmetic.add(share, mask, bits);
              } else {
                fresh = Arithmetic.subtract(share, mask, bits);
              }
              masked.put(field, Bitwise.field(fresh, 0, bits));
            });
    return masked;
  }
}
