package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.bits.Unsigned;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Accuracy;
import io.twofold.protocols.real.Rounding;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Released;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.physical.SharedField;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A stage's circuit over fields that are all in the order of the stage's rows. */
public final class FieldCircuit {
  private final CircuitBuilder builder;
  private final Numbering numbering;
  private final Circuit circuit;
  private final List<SharedField> written = new ArrayList<>();

  FieldCircuit(CircuitBuilder builder, Numbering numbering) {
    this.builder = builder;
    this.numbering = numbering;
    this.circuit = builder.context().circuit();
  }

  public CircuitBuilder builder() {
    return builder;
  }

  /** The bits of a field under XOR, lowest first. */
  public List<Bit> bits(SharedField field) {
    return bits(field, 0);
  }

  /** The same for the row so many places further on, which is zero past the table's ends. */
  public List<Bit> bits(SharedField field, int offset) {
    return bits(field, offset, 0, field.bits());
  }

  List<Bit> bits(SharedField field, int offset, int from, int count) {
    return IntStream.range(from, from + count)
        .mapToObj(i -> builder.bit(ref(field, offset), field.name(), i))
        .toList();
  }

  /** The lowest bit. Of additive shares, too, the lowest bits are its shares under XOR. */
  public Bit bit(SharedField field) {
    return builder.bit(ref(field, 0), field.name(), 0);
  }

  /** Additive shares that mean something only modulo 2^bits. They must never be read wider. */
  public Int residue(SharedField field) {
    return residue(field, 0);
  }

  public Int residue(SharedField field, int offset) {
    Interval any =
        new Interval(
            BigInteger.ZERO, BigInteger.ONE.shiftLeft(field.bits()).subtract(BigInteger.ONE));
    return Int.of(circuit, builder.residue(ref(field, offset), field.name()), any);
  }

  /** A number from 0 up to {@code most} that fits its field with a bit to spare, at any width. */
  public Int number(SharedField field, long most) {
    return builder.integer(ref(field, 0), field.name(), Interval.of(0, most), field.bits());
  }

  /** The row's own number, from 0. */
  public Int row() {
    return builder.rowNumber();
  }

  /** Where a condition on the stage's rows is true. It never is on filler. */
  public Bit holds(Expr condition) {
    return builder.expressions().holds(condition).and(builder.isNoFiller());
  }

  /** The value of an integer expression on the stage's rows. */
  public Int integer(Expr value) {
    return Rounding.floor(((Num) builder.expressions().value(value)).real(), Accuracy.NONE);
  }

  public Int toInt(Bit bit) {
    return Selection.toInt(circuit, bit);
  }

  /** The low bits of a number. */
  public List<Bit> toBits(Int number, int count) {
    return number.bits(count, builder.context().network());
  }

  public static Bit differ(List<Bit> a, List<Bit> b) {
    return Unsigned.isEqual(a, b).not();
  }

  public void write(Int value, int bits) {
    write(value.shares(), bits, false);
  }

  public void write(List<Bit> bits) {
    List<Bit> some = bits.isEmpty() ? List.of(Bit.FALSE) : bits;
    write(Released.join(circuit, some), some.size(), true);
  }

  public void write(Bit bit) {
    write(List.of(bit));
  }

  /** Writes a field of the row that a public column names. */
  void writeFrom(Column row, SharedField field) {
    write(
        builder.residue(new ShareTableRef(field.requireTable(), row), field.name()),
        field.bits(),
        field.underXor());
  }

  void writeChosen(Bit bit, SharedField ifSet, SharedField ifClear) {
    if (ifSet.underXor()) {
      write(Unsigned.choose(bit, bits(ifSet), bits(ifClear)));
    } else {
      write(
          residue(ifSet).minus(residue(ifClear)).zeroUnless(bit).plus(residue(ifClear)),
          ifSet.bits());
    }
  }

  /** Writes a field where a bit is set, and zero elsewhere. */
  public void writeWhere(Bit keep, SharedField field) {
    if (field.underXor()) {
      write(bits(field).stream().map(keep::and).toList());
    } else {
      write(residue(field).zeroUnless(keep), field.bits());
    }
  }

  /** The same for the field less its value on the row before. */
  void writeDifferenceWhere(Bit keep, SharedField field) {
    if (field.underXor()) {
      write(Unsigned.xor(bits(field), bits(field, -1)).stream().map(keep::and).toList());
    } else {
      write(residue(field).minus(residue(field, -1)).zeroUnless(keep), field.bits());
    }
  }

  private void write(Wire wire, int bits, boolean underXor) {
    String name = Blocks.nameOf(written.size());
    builder.output(name, wire, bits);
    written.add(new SharedField(null, name, bits, underXor));
  }

  List<SharedField> written() {
    return written;
  }

  private ShareTableRef ref(SharedField field, int offset) {
    return new ShareTableRef(field.requireTable(), numbering.column(), offset);
  }
}
