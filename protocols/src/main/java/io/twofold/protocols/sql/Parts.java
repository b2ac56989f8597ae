package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import java.util.List;

/** A struct, or an array of public length. */
public record Parts(List<Value> parts, Bit isNull) implements Value {
  public static Parts of(List<? extends Value> parts) {
    return new Parts(List.copyOf(parts), Bit.FALSE);
  }

  /** One part, which is NULL where the whole is. */
  public Value part(int index) {
    return parts.get(index).nullWhere(isNull);
  }

  @Override
  public Parts nullWhere(Bit condition) {
    return new Parts(parts, isNull.or(condition));
  }
}
