package io.twofold.protocols.material;

import io.twofold.protocols.ring.Packed;
import java.io.Serializable;
import java.util.List;

/** The correlated randomness that one batch of a program uses, whatever its number of rows. */
public record PreprocessingSpec(List<Mask> masks, List<Correction> corrections)
    implements Serializable {
  public PreprocessingSpec {
    masks = List.copyOf(masks);
    corrections = List.copyOf(corrections);
  }

  /** What the dealer stores for one batch, beside the two seeds. */
  public int correctionBytes(int rows) {
    return Packed.bytesFor(offsets(rows)[corrections.size()]);
  }

  /** The bit at which each stored correction starts, and last where they end. */
  long[] offsets(int rows) {
    long[] offsets = new long[corrections.size() + 1];
    for (int i = 0; i < corrections.size(); i++) {
      Correction correction = corrections.get(i);
      offsets[i + 1] = offsets[i] + (long) correction.values(rows) * correction.bits();
    }
    return offsets;
  }
}
