package io.twofold.spark.plan;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.storage.BlockTable;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The last step. It masks the result's shares afresh and permutes its rows, both from a secret of
 * the two parties, so that even an analyst who is also the dealer learns nothing but their sum.
 *
 * @param underXor the fields that are shared under XOR; the others are shared by addition
 * @param permuted false only where every row is in the result, and stands in the query's order
 */
public record Publish(
    Table source, Map<String, Integer> fields, Set<String> underXor, boolean permuted)
    implements Step, Serializable {

  @Override
  public String name() {
    return "PublishShares";
  }

  @Override
  public String details() {
    return permuted ? "masked afresh and permuted" : "masked afresh";
  }

  @Override
  public long rows() {
    return source.rows();
  }

  @Override
  public String fingerprint() {
    return toString();
  }

  @Override
  public Traffic run(Execution execution) {
    Workspace workspace = execution.workspace();
    BlockTable result = execution.result();
    Seed masks = execution.run().sharedSeed().derive("result masks");
    Permutation permutation =
        new Permutation(execution.run().sharedSeed().derive("result order"), source);
    Flow flow =
        Flow.from(
            execution.spark(),
            source.blocks(),
            (block, none) -> {
              Map<String, Limbs> shares = remask(workspace, masks, block);
              if (permuted) {
                return permutation.scatter(block, result.rowsIn(block), shares);
              }
              result.write(workspace.storage(), block, shares);
              return List.of();
            });
    if (permuted) {
      long[] starts = permutation.starts(execution.spark());
      flow.through(
              source.blocks(), (bucket, rows) -> permutation.settle(bucket, starts[bucket], rows))
          .into(workspace, new Table("result", rows(), source.blockRows(), result), fields);
    } else {
      flow.collect();
    }
    return Traffic.NONE;
  }

  /** The bits above a field's width are cleared: they hold what was left of the computation. */
  private Map<String, Limbs> remask(Workspace workspace, Seed masks, int block) {
    Prg prg = new Prg(masks).stream(block);
    Map<String, Limbs> shares = workspace.read(source, block, fields);
    Map<String, Limbs> masked = new LinkedHashMap<>();
    fields.forEach(
        (field, bits) -> {
          Limbs share = Fields.get(shares, field);
          Limbs mask = prg.column(share.rows(), bits);
          Limbs fresh;
          if (underXor.contains(field)) {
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
