package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Which plain triples a batch of a {@link Supply#GENERAL} recipe takes, and in which order. */
public final class StockLayout {
  /** In place of a correction, for a mask that is in none. */
  static final int PRIVATE = -1;

  private final PreprocessingSpec recipe;
  private final Pool[] pools;
  private final int[] ranks;
  private final int[] correctionOfMask;
  private final Map<Pool, Integer> counts = new LinkedHashMap<>();

  /** Checks the contract of {@link Supply#GENERAL}: a breach would be a wrong number or a leak. */
  public StockLayout(PreprocessingSpec recipe) {
    this.recipe = recipe;
    pools = new Pool[recipe.corrections().size()];
    ranks = new int[pools.length];
    correctionOfMask = new int[recipe.masks().size()];
    Arrays.fill(correctionOfMask, PRIVATE);
    for (int i = 0; i < pools.length; i++) {
      Correction correction = recipe.corrections().get(i);
      if (correction.span() > 1 || correction.products().size() != 1) {
        throw new IllegalArgumentException("Correction " + i + " is not one product on each row");
      }
      claim(correction.products().get(0).first(), i);
      claim(correction.products().get(0).second(), i);
      pools[i] = Pool.serving(correction.ring(), correction.bits());
      ranks[i] = counts.merge(pools[i], 1, Integer::sum) - 1;
    }
  }

  private void claim(int index, int correctionIndex) {
    Mask mask = recipe.masks().get(index);
    Correction correction = recipe.corrections().get(correctionIndex);
    boolean inRing =
        correction.ring() == Ring.BIT
            ? mask.law() == Mask.Law.BIT
            : mask.law() == Mask.Law.UNIFORM
                && Limbs.countFor(mask.bits()) == Limbs.countFor(correction.bits());
    if (!inRing || correctionOfMask[index] != PRIVATE) {
      throw new IllegalArgumentException("Mask " + index + " is no factor of one plain triple");
    }
    correctionOfMask[index] = correctionIndex;
  }

  /** How many columns of triples a batch takes from each pool. */
  public Map<Pool, Integer> counts() {
    return Collections.unmodifiableMap(counts);
  }

  PreprocessingSpec recipe() {
    return recipe;
  }

  Pool pool(int correction) {
    return pools[correction];
  }

  /** Where a correction's triples start among those that its batch takes from its pool. */
  long offset(int correction, int rows) {
    return (long) ranks[correction] * pools[correction].ring().length(rows);
  }

  int correctionOf(int mask) {
    return correctionOfMask[mask];
  }
}
