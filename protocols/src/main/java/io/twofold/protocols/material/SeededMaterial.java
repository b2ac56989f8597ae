package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Packed;
import org.jspecify.annotations.Nullable;

/**
 * Material dealt for one recipe. Masks come from the party's seed for the batch; so do the shares
 * of the corrections at one party, and the other party holds what the dealer stored.
 */
public final class SeededMaterial implements Material {
  private final PreprocessingSpec recipe;
  private final int rows;
  private final Prg prg;
  private final @Nullable Packed stored;
  private final long[] offsets;

  private SeededMaterial(PreprocessingSpec recipe, int rows, Seed seed, @Nullable Packed stored) {
    this.recipe = recipe;
    this.rows = rows;
    this.prg = new Prg(seed);
    this.stored = stored;
    this.offsets = recipe.offsets(rows);
  }

  /** The side that the dealer gave a seed alone. */
  public static SeededMaterial derived(PreprocessingSpec recipe, int rows, Seed seed) {
    return new SeededMaterial(recipe, rows, seed, null);
  }

  /** The side that also holds the output of {@link Dealer#corrections}. */
  public static SeededMaterial stored(
      PreprocessingSpec recipe, int rows, Seed seed, byte[] corrections) {
    if (corrections.length != recipe.correctionBytes(rows)) {
      throw new IllegalArgumentException("The stored corrections do not fit their recipe");
    }
    return new SeededMaterial(recipe, rows, seed, Packed.from(corrections));
  }

  @Override
  public Limbs mask(int index) {
    return recipe.masks().get(index).draw(prg.stream(2L * index), rows);
  }

  @Override
  public Limbs correction(int index) {
    Correction correction = recipe.corrections().get(index);
    int values = correction.values(rows);
    return stored == null
        ? prg.stream(2L * index + 1).column(correction.ring().length(values), correction.bits())
        : stored.get(offsets[index], correction.ring(), values, correction.bits());
  }
}
