package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;

/** A boolean of three-valued logic; it is NULL where it is neither true nor false. */
public record Truth(Bit isTrue, Bit isFalse) implements Value {
  public static Truth of(Bit value) {
    return new Truth(value, value.not());
  }

  public static Truth of(Bit value, Bit isNull) {
    return of(value).nullWhere(isNull);
  }

  @Override
  public Bit isNull() {
    return isTrue.xor(isFalse).not();
  }

  @Override
  public Truth nullWhere(Bit condition) {
    return new Truth(isTrue.andNot(condition), isFalse.andNot(condition));
  }

  public Truth not() {
    return new Truth(/* isTrue= */ isFalse, /* isFalse= */ isTrue);
  }

  public Truth and(Truth other) {
    return new Truth(isTrue.and(other.isTrue), isFalse.or(other.isFalse));
  }

  public Truth or(Truth other) {
    return not().and(other.not()).not();
  }

  static Truth choose(Bit bit, Truth ifSet, Truth ifClear) {
    return new Truth(
        bit.choose(ifSet.isTrue, ifClear.isTrue), bit.choose(ifSet.isFalse, ifClear.isFalse));
  }
}
