package io.twofold.spark.operators.expression;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.sql.Text;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.SortKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A key of ORDER BY as bits, lowest first, whose order as a number is the key's. */
public final class SortBits {
  private SortBits() {}

  public static List<Bit> of(Context context, SortKey key, Value value) {
    if (value.isNull().isTrue()) {
      return List.of();
    }
    List<Bit> bits = new ArrayList<>(context.sealed(() -> ascending(context, key.value(), value)));
    bits.replaceAll(bit -> bit.xor(Bit.of(!key.ascending())).andNot(value.isNull()));
    if (!value.isNull().isFalse()) {
      bits.add(value.isNull().xor(Bit.of(key.nullsFirst())));
    }
    return bits;
  }

  private static List<Bit> ascending(Context context, Expr source, Value value) {
    if (value instanceof Text text && text.list().isEmpty()) {
      return ofText(context, text.held());
    }
    OrderKey key = OrderKey.toSort(context, source, value);
    return key.key().isConstant() ? List.of() : key.key().bits(key.bits(), context.network());
  }

  /**
   * A text is held as its bytes, lowest first, below a closing byte of 1. Its order is that of the
   * bytes from the first on with zeros after them, and then that of its length.
   */
  private static List<Bit> ofText(Context context, Int held) {
    int longest = Math.max(0, held.range().high().bitLength() - 1) / Byte.SIZE;
    List<Bit> all = held.bits(Byte.SIZE * longest + 1, context.network());
    List<Bit> usedFromTop = new ArrayList<>();
    for (int place = longest; place > 0; place--) {
      usedFromTop.add(
          Bit.any(all.subList(Byte.SIZE * place, Math.min(all.size(), Byte.SIZE * (place + 1)))));
    }
    // Item i says whether the text has a byte at the place longest - 1 - i.
    List<Bit> inText = context.network().scan(usedFromTop, Bit::or);
    List<Bit> length =
        new ArrayList<>(
            Collections.nCopies(Integer.SIZE - Integer.numberOfLeadingZeros(longest), Bit.FALSE));
    List<Bit> bytes = new ArrayList<>();
    for (int place = longest - 1; place >= 0; place--) {
      Bit has = inText.get(longest - 1 - place);
      // Only the closing byte is not zero past the end, and only in its lowest bit.
      bytes.add(all.get(Byte.SIZE * place).and(has));
      bytes.addAll(all.subList(Byte.SIZE * place + 1, Byte.SIZE * (place + 1)));
      // From one length to the next, the bits up to its lowest 1 flip.
      for (int bit = 0; bit <= Integer.numberOfTrailingZeros(place + 1); bit++) {
        length.set(bit, length.get(bit).xor(has));
      }
    }
    length.addAll(bytes);
    return length;
  }
}
