package io.twofold.protocols.shuffle;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.PreprocessingSpec;
import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.WordChecksum;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Packed;
import io.twofold.protocols.ring.Ring;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The arithmetic of a shuffle, on one block. A table's rows are permuted by party 1's permutation
 * p1 and then by party 2's p2, so that neither party knows the whole (after Chase, Ghosh and
 * Poburinnaya, "Secret-Shared Shuffle"). With masks a of party 2's, and c and r of party 1's:
 *
 * <pre>
 * dealer:   gives party 2 the correction D = p2(p1(a) + c) + r
 * party 2:  sends x2 + a
 * party 1:  sends p1(x1 + x2 + a) + c, and keeps r
 * party 2:  keeps p2(what it received) - D, which is p2(p1(x)) - r
 * </pre>
 *
 * <p>Leaks nothing: a hides the first message, c the second, and r the correction.
 *
 * @param columns a mask of party 2's for each column, which says how wide it is and how it is
 *     shared
 */
public record SecShuffle(List<Mask> columns) implements Serializable {
  /** Which of the three masks. */
  public enum Role {
    /** a, of party 2. */
    INPUT,
    /** c, of party 1. */
    FORWARD,
    /** r, of party 1. */
    OUTPUT
  }

  public static Mask column(int bits, boolean underXor) {
    return new Mask(Party.TWO, underXor ? Mask.Law.SHUFFLED_XOR : Mask.Law.SHUFFLED_SUM, bits);
  }

  /** The shuffle that a stage's demand asks for, if it asks for one. */
  public static Optional<SecShuffle> askedBy(PreprocessingSpec demand) {
    boolean shuffles = !demand.masks().isEmpty() && demand.masks().get(0).law().isOfShuffle();
    return shuffles ? Optional.of(new SecShuffle(demand.masks())) : Optional.empty();
  }

  public PreprocessingSpec demand() {
    return new PreprocessingSpec(columns, List.of());
  }

  public long bitsPerRow() {
    return columns.stream().mapToLong(Mask::bits).sum();
  }

  /** The size of one message, and of the correction, for a block. */
  public int bytes(int rows) {
    return Packed.bytesFor(bitsPerRow() * rows);
  }

  /** A block's masks, from the seed that its owner has for this shuffle. */
  public List<Limbs> masks(Seed seed, Role role, int block, int rows) {
    Prg prg = new Prg(seed.derive(role.name())).stream(block);
    return columns.stream().map(column -> prg.column(rows, column.bits())).toList();
  }

  /** The CRC-32 of masks, which the dealer gives their owner to check its own against. */
  public static long checksum(List<Limbs> masks) {
    WordChecksum checksum = new WordChecksum();
    for (Limbs mask : masks) {
      for (int limb = 0; limb < mask.count(); limb++) {
        checksum.add(mask.limb(limb), 0, mask.rows(), -1L);
      }
    }
    return checksum.finish();
  }

  public List<Limbs> add(List<Limbs> a, List<Limbs> b) {
    return combine(a, b, false);
  }

  public List<Limbs> subtract(List<Limbs> a, List<Limbs> b) {
    return combine(a, b, true);
  }

  private List<Limbs> combine(List<Limbs> a, List<Limbs> b, boolean subtract) {
    List<Limbs> result = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      int bits = columns.get(i).bits();
      if (columns.get(i).law() == Mask.Law.SHUFFLED_XOR) {
        result.add(Bitwise.xor(a.get(i), b.get(i), bits));
      } else {
        result.add(
            subtract
                ? Arithmetic.subtract(a.get(i), b.get(i), bits)
                : Arithmetic.add(a.get(i), b.get(i), bits));
      }
    }
    return result;
  }

  public byte[] pack(List<Limbs> values) {
    int rows = values.get(0).rows();
    Packed packed = new Packed(bitsPerRow() * rows);
    long at = 0;
    for (int i = 0; i < columns.size(); i++) {
      packed.put(at, Ring.INTEGER, values.get(i), rows, columns.get(i).bits());
      at += (long) rows * columns.get(i).bits();
    }
    return packed.toBytes();
  }

  public List<Limbs> unpack(byte[] bytes, int rows) {
    Packed packed = Packed.from(bytes);
    List<Limbs> values = new ArrayList<>();
    long at = 0;
    for (Mask column : columns) {
      values.add(packed.get(at, Ring.INTEGER, rows, column.bits()));
      at += (long) rows * column.bits();
    }
    return values;
  }
}
