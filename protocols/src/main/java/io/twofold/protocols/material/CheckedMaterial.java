package io.twofold.protocols.material;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Material that gives out no column until it has matched the dealer's checksum.
 *
 * <p>A check at the end of a batch would come too late. The peer could by then have finished the
 * block from wrong messages, and a resumed run would send other values under the same masks.
 */
public final class CheckedMaterial implements Material {
  private final Material source;
  private final int masks;
  private final BatchChecksums checksums;
  private final long[] expected;
  private final String lot;

  /** Columns that were checked with their group, and have not been asked for yet. */
  private final @Nullable Limbs[] checked;

  /** The expected values are this party's {@link Dealer#checksums}. */
  public CheckedMaterial(
      Material source,
      PreprocessingSpec recipe,
      int rows,
      Party party,
      Limbs expected,
      String lot) {
    this.source = source;
    this.masks = recipe.masks().size();
    this.checksums = new BatchChecksums(recipe, rows, party);
    this.expected = expected.limb(0);
    this.lot = lot;
    checked = new Limbs[masks + recipe.corrections().size()];
    if (expected.rows() != checksums.groups()) {
      throw WordChecksum.mismatch(lot);
    }
  }

  @Override
  public Limbs mask(int index) {
    return take(index);
  }

  @Override
  public Limbs correction(int index) {
    return take(masks + index);
  }

  private Limbs take(int column) {
    if (checked[column] == null) {
      expand(checksums.groupOf(column));
    }
    Limbs values = Objects.requireNonNull(checked[column]);
    checked[column] = null;
    return values;
  }

  private void expand(int group) {
    int start = checksums.start(group);
    @Nullable Limbs[] columns = new Limbs[checksums.start(group + 1) - start];
    long sum = 0;
    for (int column = start; column < start + columns.length; column++) {
      if (checksums.groupOf(column) == group) {
        Limbs values = column < masks ? source.mask(column) : source.correction(column - masks);
        sum += checksums.term(column, values);
        columns[column - start] = values;
      }
    }
    if (sum != expected[group]) {
      throw WordChecksum.mismatch(lot);
    }
    System.arraycopy(columns, 0, checked, start, columns.length);
  }
}
