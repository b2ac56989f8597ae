package io.twofold.protocols.material;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Packed;
import io.twofold.protocols.ring.Ring;
import java.util.HashMap;
import java.util.Map;

/** The dealer's arithmetic for one batch. */
public final class Dealer {
  private final Recipe recipe;
  private final int rows;
  private final Material first;
  private final Material second;
  private final int[] usesLeft;
  private final Map<Integer, Limbs> drawn = new HashMap<>();

  private Dealer(Recipe recipe, int rows, Seed seed1, Seed seed2) {
    this.recipe = recipe;
    this.rows = rows;
    first = SeededMaterial.derived(recipe, rows, seed1);
    second = SeededMaterial.derived(recipe, rows, seed2);
    usesLeft = new int[recipe.masks().size()];
    for (Correction correction : recipe.corrections()) {
      for (Correction.Product product : correction.products()) {
        usesLeft[product.first()]++;
        usesLeft[product.second()]++;
      }
    }
  }

  /** What {@code holder} must store beside its seed. Each pair of seeds serves one batch. */
  public static byte[] corrections(Recipe recipe, int rows, Seed seed1, Seed seed2, Party holder) {
    Dealer dealer = new Dealer(recipe, rows, seed1, seed2);
    Material derived = holder == Party.ONE ? dealer.second : dealer.first;
    long[] offsets = recipe.offsets(rows);
    Packed packed = new Packed(offsets[offsets.length - 1]);
    for (int i = 0; i < recipe.corrections().size(); i++) {
      Correction correction = recipe.corrections().get(i);
      Ring ring = correction.ring();
      Limbs rest =
          ring.subtract(dealer.value(correction), derived.correction(i), correction.bits());
      packed.put(offsets[i], ring, rest, correction.values(rows), correction.bits());
    }
    return packed.toBytes();
  }

  private Limbs value(Correction correction) {
    Ring ring = correction.ring();
    Limbs sum = Limbs.zeros(ring.length(rows), correction.bits());
    for (Correction.Product product : correction.products()) {
      Limbs a = factor(first, product.first(), correction);
      Limbs b = factor(second, product.second(), correction);
      sum = ring.addProduct(sum, a, b, correction.bits());
    }
    return correction.total() ? Arithmetic.total(sum, correction.bits()) : sum;
  }

  private Limbs factor(Material owner, int index, Correction correction) {
    Limbs mask = drawn.computeIfAbsent(index, owner::mask);
    if (--usesLeft[index] == 0) {
      drawn.remove(index);
    }
    return correction.ring() == Ring.INTEGER
        ? recipe.masks().get(index).asFactor(mask, rows, correction.bits())
        : mask;
  }
}
