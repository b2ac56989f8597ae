package io.twofold.spark.operators.stage;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.spark.format.Flag;

/**
 * Where a circuit gets what it reads: from the stage's own inputs, or from a copy that was moved.
 */
interface Reads {
  /**
   * A field of additive shares.
   *
   * @param total whether it is one of an aggregate's totals, which fit together when all are zero
   */
  Int integer(ShareTableRef source, String field, Interval range, int bits, boolean total);

  /** A number from 0 up to {@code most}, whose shares have no bit to spare. */
  Int residue(ShareTableRef source, String field, int bits, long most);

  Bit bit(ShareTableRef source, String field, int index);

  Int operand(StageInputs.Operand operand);

  Bit flag(StageInputs.Operand operand, Flag flag);
}
