package io.twofold.spark.operators.stage;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Holder;
import io.twofold.protocols.circuit.Shift;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Widening;
import io.twofold.spark.format.Flag;

/** Reads a stage's own inputs. */
record DirectReads(StageInputs inputs, Circuit circuit) implements Reads {
  @Override
  public Int integer(ShareTableRef source, String field, Interval range, int bits, boolean total) {
    return Int.stored(circuit, inputs.integerShare(source, field, range), range, bits);
  }

  @Override
  public Int residue(ShareTableRef source, String field, int bits, long most) {
    return Widening.ofResidue(
        circuit, circuit.input(inputs.integerShare(source, field, Interval.ZERO)), bits, most);
  }

  @Override
  public Bit bit(ShareTableRef source, String field, int index) {
    Wire shares = circuit.input(inputs.share(source, field));
    // Slicing transposes a whole limb, which does not pay for a few flags.
    boolean alone = index < Flag.values().length;
    return Bit.of(
        circuit,
        alone
            ? circuit.bits(new Shift.BitAt(index), Holder.BOTH, shares)
            : circuit.slice(shares, index));
  }

  @Override
  public Int operand(StageInputs.Operand operand) {
    return Int.inClear(circuit, operand.name(), operand.field().range(), operand.field().bits());
  }

  @Override
  public Bit flag(StageInputs.Operand operand, Flag flag) {
    Wire flags = circuit.input(Flag.fieldOf(operand.name()));
    return Bit.of(circuit, circuit.bits(new Shift.BitAt(flag.position()), Holder.ONE, flags));
  }
}
