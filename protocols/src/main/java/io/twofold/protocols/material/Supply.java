package io.twofold.protocols.material;

/** Where a program's correlated randomness comes from. */
public enum Supply {
  /** Dealt for this very recipe: masks serve several products, and a sum has one correction. */
  SHAPED,
  /**
   * A general stock of plain triples. Every correction is one product, on each row, of two masks of
   * its own ring that no other correction uses. A mask in no correction is private randomness.
   */
  GENERAL
}
