package io.twofold.spark.plan;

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
public final class Piece implements Serializable {
  private static final long serialVersionUID = 1L;

  final int block;
  final int[] places;
  final LinkedHashMap<String, Limbs> fields;

  Piece(int block, int[] places, Map<String, Limbs> fields) {
    this.block = block;
    this.places = places;
    this.fields = new LinkedHashMap<>(fields);
  }

  /** Cuts rows by the block that their target row lies in. A negative target drops the row. */
  public static List<Piece> cut(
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
    List<Piece> pieces = new ArrayList<>();
    members.forEach(
        (block, picked) -> {
          if (block >= 0) {
            pieces.add(pick(block, picked, targets, blockRows, fields));
          }
        });
    return pieces;
  }

  private static Piece pick(
      int block, int[] rows, IntToLongFunction targets, int blockRows, Map<String, Limbs> fields) {
    int[] places = new int[rows.length];
    for (int i = 0; i < rows.length; i++) {
      places[i] = (int) (targets.applyAsLong(rows[i]) - (long) block * blockRows);
    }
    Map<String, Limbs> picked = new LinkedHashMap<>();
    fields.forEach((name, column) -> picked.put(name, column.pick(rows)));
    return new Piece(block, places, picked);
  }

  /** Adds pieces up, on a block of zeros: a move where each row has one source, else a sum. */
  static Map<String, Limbs> assemble(
      Iterator<Piece> pieces, int rows, Map<String, Integer> bitsByField) {
    Map<String, Limbs> block = new LinkedHashMap<>();
    bitsByField.forEach((name, bits) -> block.put(name, Limbs.zeros(rows, bits)));
    while (pieces.hasNext()) {
      Piece piece = pieces.next();
      block.forEach((name, sum) -> Arithmetic.scatterInto(sum, piece.places, piece.field(name)));
    }
    return block;
  }

  Limbs field(String name) {
    return Fields.get(fields, name);
  }

  /** A checksum that sums over pieces to the same value however the rows were cut. */
  public long checksum(int blockRows) {
    long sum = 0;
    for (int row = 0; row < places.length; row++) {
      long hash = (long) block * blockRows + places[row];
      for (Limbs field : fields.values()) {
        for (int i = 0; i < field.count(); i++) {
          hash = mix(mix(hash) ^ field.limb(i)[row]);
        }
      }
      sum += hash;
    }
    return sum;
  }

  /** Spreads each bit over the word. It notices accidents; the parties do not cheat. */
  private static long mix(long value) {
    long spread = (value ^ (value >>> 32)) * 0x9E37_79B9_7F4A_7C15L;
    return spread ^ (spread >>> 29);
  }
}
