package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;

/** Some rows on their way to one block, each with its place there. */
final class BlockFragment implements Serializable {
  private static final long serialVersionUID = 1L;

  final int block;
  final int[] places;
  final LinkedHashMap<String, Limbs> fields;

  BlockFragment(int block, int[] places, Map<String, Limbs> fields) {
    this.block = block;
    this.places = places;
    this.fields = new LinkedHashMap<>(fields);
  }

  /** Cuts rows by the block that their target row lies in. A negative target drops the row. */
  static List<BlockFragment> cut(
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
  static Map<String, Limbs> assemble(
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

  Limbs field(String name) {
    return Fields.get(fields, name);
  }
}
