package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;

/**
 * One party's side of a {@link PreprocessingSpec} for one batch. Asking again gives the same
 * values.
 */
public interface Material {
  /** One of this party's own masks. */
  Limbs mask(int index);

  /** This party's share of a correction, in a fresh column of exactly the limbs that it needs. */
  Limbs correction(int index);
}
