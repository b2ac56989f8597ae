package io.twofold.spark.exchange;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToLongFunction;

/** Some rows on their way to one block, each with its place there. */
public final class BlockFragment implements Serializable {
  private static final long serialVersionUID = 1L;

  public final int block;
  public final int[] places;
  public final LinkedHashMap<String, Limbs> fields;

  public BlockFragment(int block, int[] places, Map<String, Limbs> fields) {
    this.block = block;
    this.places = places;
    this.fields = new LinkedHashMap<>(fields);
  }

  /** Cuts rows by the block that their target row lies in. A negative target drops the row. */
  public static List<BlockFragment> cut(
      int rows, IntToLongFunction targets, int blockRows, Map<String, Limbs> fields) {
    Map<Integer, int[]> sizes = new HashMap<>();
    int[] blocks = new int[rows];
    int[] size = {0};
    for (int row = 0; row < rows; row++) {
      blocks[row] = (int) Math.floorDiv(targets.applyAsLong(row), blockRows);
      if (row == 0 || blocks[row] != blocks[row - 1]) {
        size = sizes.computeIfAbsent(blocks[row], block -> new int[1]);
      }
      size[0]++;
    }
    Map<Integer, int[]> members = new HashMap<>();
    sizes.forEach((block, count) -> members.put(block, new int[count[0]]));
    int[] chosen = {};
    for (int row = rows - 1; row >= 0; row--) {
      if (row == rows - 1 || blocks[row] != blocks[row + 1]) {
        size = sizes.getOrDefault(blocks[row], size);
        chosen = members.getOrDefault(blocks[row], chosen);
      }
      chosen[--size[0]] = row;
    }
    List<BlockFragment> fragments = new ArrayList<>();
    members.forEach(
        (block, picked) -> {
          if (block >= 0) {
            fragments.add(pick(block, picked, targets, blockRows, fields));
          }
        });
    return fragments;
  }

  private static BlockFragment pick(
      int block, int[] rows, IntToLongFunction targets, int blockRows, Map<String, Limbs> fields) {
    int[] places = new int[rows.length];
    for (int i = 0; i < rows.length; i++) {
      places[i] = (int) (targets.applyAsLong(rows[i]) - (long) block * blockRows);
    }
    Map<String, Limbs> picked = new LinkedHashMap<>();
    fields.forEach((name, column) -> picked.put(name, column.pick(rows)));
    return new BlockFragment(block, places, picked);
  }

  /** Adds fragments up, on a block of zeros: a move where each row has one source, else a sum. */
  public static Map<String, Limbs> assemble(
      Iterator<BlockFragment> fragments, int rows, Map<String, Integer> bitsByField) {
    Map<String, Limbs> block = new LinkedHashMap<>();
    bitsByField.forEach((name, bits) -> block.put(name, Limbs.zeros(rows, bits)));
    while (fragments.hasNext()) {
      BlockFragment fragment = fragments.next();
      block.forEach(
          (name, sum) -> Arithmetic.scatterInto(sum, fragment.places, fragment.field(name)));
    }
    return block;
  }

  public static List<Limbs> assemble(
      Iterator<BlockFragment> fragments, int rows, List<Integer> widths) {
    return List.copyOf(assemble(fragments, rows, Blocks.named(widths)).values());
  }

  /** The rows of several fragments, one after the other. */
  static Map<String, Limbs> concatenate(List<BlockFragment> fragments) {
    int rows = fragments.stream().mapToInt(each -> each.places.length).sum();
    Map<String, Limbs> all = new LinkedHashMap<>();
    int at = 0;
    for (BlockFragment fragment : fragments) {
      for (Map.Entry<String, Limbs> field : fragment.fields.entrySet()) {
        all.computeIfAbsent(
                field.getKey(), name -> Limbs.zeros(rows, Long.SIZE * field.getValue().count()))
            .paste(at, field.getValue());
      }
      at += fragment.places.length;
    }
    return all;
  }

  public Limbs field(String name) {
    return Objects.requireNonNull(fields.get(name), name);
  }
}
