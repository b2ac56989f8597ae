package io.twofold.spark.runtime;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Failure;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.exchange.BlockExchange;
import io.twofold.spark.exchange.BlockFragment;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.PublicEngine;
import io.twofold.spark.ir.PublicRow;
import io.twofold.spark.physical.Layout;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.physical.Table;
import io.twofold.spark.storage.JsonFormat;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The blocks of a plan's layouts. They are computed before the handshake, which compares their
 * digest, and are kept until their steps write them.
 */
public final class PublicLayouts {
  private static final String DIGEST = "digest";

  private final Map<Table, Prepared> prepared = new LinkedHashMap<>();

  /** The SHA-256 of each block, in order, and the blocks themselves. */
  private record Prepared(List<String> digests, BlockExchange blocks) {}

  /**
   * @param distributed gives the rows of a long layout in tasks
   */
  public PublicLayouts(
      SecurePlan plan,
      JavaSparkContext spark,
      PublicEngine engine,
      Function<LogicalPlan, JavaRDD<PublicRow>> distributed) {
    for (Layout layout : plan.stepsOf(Layout.class)) {
      LayoutEncoder encoder = LayoutEncoder.of(layout);
      BlockExchange rows =
          layout.sourceRows() > PublicEngine.FEW_ROWS
              ? BlockExchange.of(
                  spark, distributed.apply(layout.source()).mapPartitions(encoder::encode))
              : BlockExchange.of(
                  spark,
                  engine
                      .scan(
                          layout.source(),
                          layout.sourceRows(),
                          all -> IteratorUtils.toList(encoder.encode(all)))
                      .get(0));
      BlockExchange blocks = rows.through(layout.output().blocks(), encoder::assemble).keep();
      List<String> digests = digests(blocks.inPlace((block, own) -> digest(own.next())));
      prepared.put(layout.output(), new Prepared(digests, blocks));
    }
  }

  /** Covers every value that plain Spark computed from public columns and plain tables. */
  public String digest() {
    return JsonFormat.digest(prepared.values().stream().map(Prepared::digests).toList());
  }

  void write(Layout layout, Workspace workspace) {
    Table table = layout.output();
    Prepared planned = requireNonNull(prepared.get(table));
    List<String> written =
        digests(
            planned.blocks.inPlace(
                (block, own) -> {
                  BlockFragment whole = own.next();
                  workspace.write(table, block, whole.fields);
                  return digest(whole);
                }));
    planned.blocks.release();
    // Spark computes the blocks anew where an executor has lost them.
    if (!written.equals(planned.digests)) {
      throw new Failure(
          "The public columns are no longer what they were when the query was planned.",
          "Restore this party's share tables, and give the same command again.");
    }
  }

  private static List<BlockFragment> digest(BlockFragment whole) {
    MessageDigest sha = DigestUtils.getSha256Digest();
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * whole.places.length);
    for (Limbs field : whole.fields.values()) {
      for (int limb = 0; limb < field.count(); limb++) {
        bytes.asLongBuffer().put(field.limb(limb), 0, field.rows());
        sha.update(bytes.array());
      }
    }
    long[] words = new long[sha.getDigestLength() / Long.BYTES];
    ByteBuffer.wrap(sha.digest()).asLongBuffer().get(words);
    return List.of(new BlockFragment(whole.block, new int[0], Map.of(DIGEST, Limbs.of(words))));
  }

  private static List<String> digests(BlockExchange ofBlocks) {
    return ofBlocks.collect().stream()
        .sorted(Comparator.comparingInt(fragment -> fragment.block))
        .map(fragment -> Arrays.toString(fragment.field(DIGEST).limb(0)))
        .toList();
  }
}
