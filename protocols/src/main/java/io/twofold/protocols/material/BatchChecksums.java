package io.twofold.protocols.material;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;
import java.util.stream.IntStream;

/**
 * The checksums of one party's material for one batch. They are a function of that party's own
 * masks and shares alone, so they tell it nothing of the other's.
 *
 * <p>Its columns are numbered: first the recipe's masks, then its corrections. Consecutive short
 * columns form a group with one checksum, so that a batch of few rows does not store more checksums
 * than material. The grouping is part of the stored format of a lot.
 */
final class BatchChecksums {
  /** In place of a group, for a mask of the other party. */
  static final int NONE = -1;

  private static final int GROUP_WORDS = 1024;

  private final PreprocessingSpec recipe;
  private final int rows;
  private final int[] groupOf;
  private final int[] starts;
  private final WordChecksum checksum = new WordChecksum();

  BatchChecksums(PreprocessingSpec recipe, int rows, Party party) {
    this.recipe = recipe;
    this.rows = rows;
    int masks = recipe.masks().size();
    groupOf = new int[masks + recipe.corrections().size()];
    IntStream.Builder firsts = IntStream.builder();
    int group = NONE;
    long filled = GROUP_WORDS;
    for (int column = 0; column < groupOf.length; column++) {
      if (column < masks && recipe.masks().get(column).owner() != party) {
        groupOf[column] = NONE;
        continue;
      }
      if (filled >= GROUP_WORDS || column == masks) {
        firsts.add(column);
        group++;
        filled = 0;
      }
      groupOf[column] = group;
      filled += words(column);
    }
    starts = firsts.add(groupOf.length).build().toArray();
  }

  private long words(int column) {
    if (column < recipe.masks().size()) {
      Mask mask = recipe.masks().get(column);
      Ring ring = mask.law() == Mask.Law.BIT ? Ring.BIT : Ring.INTEGER;
      return (long) ring.length(rows) * Limbs.countFor(mask.bits());
    }
    Correction correction = recipe.corrections().get(column - recipe.masks().size());
    return (long) correction.ring().length(correction.values(rows))
        * Limbs.countFor(correction.bits());
  }

  int groups() {
    return starts.length - 1;
  }

  int groupOf(int column) {
    return groupOf[column];
  }

  /** The first column of a group; past the last group, the number of columns. */
  int start(int group) {
    return starts[group];
  }

  /** What a column adds to its group's checksum, modulo 2^64. The factor binds it to its place. */
  long term(int column, Limbs values) {
    if (column < recipe.masks().size()) {
      for (int i = 0; i < values.count(); i++) {
        checksum.add(values.limb(i), 0, values.rows(), -1L);
      }
    } else {
      addShare(recipe.corrections().get(column - recipe.masks().size()), values);
    }
    return checksum.finish() * (2L * column + 1);
  }

  /** Only the bits that the dealer would store count. */
  private void addShare(Correction correction, Limbs share) {
    int count = correction.values(rows);
    if (correction.ring() == Ring.BIT) {
      int last = Limbs.countFor(count) - 1;
      checksum.add(share.limb(0), 0, last, -1L).add(share.limb(0), last, last + 1, -1L >>> -count);
      return;
    }
    int limbs = Limbs.countFor(correction.bits());
    for (int i = 0; i < limbs; i++) {
      checksum.add(share.limb(i), 0, count, i == limbs - 1 ? -1L >>> -correction.bits() : -1L);
    }
  }
}
