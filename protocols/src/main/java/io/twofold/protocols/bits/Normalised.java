package io.twofold.protocols.bits;

import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.material.Supply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A number shifted left until its top bit is its leading one.
 *
 * @param fraction the bits just below the leading one, lowest first
 * @param shift how far it was shifted, lowest bit first
 * @param zero whether no leading one was found; then the shift is 0
 */
public record Normalised(List<Bit> fraction, List<Bit> shift, Bit zero) {
  /**
   * How many digits of the shift one round applies. With shaped material a bit is sent once and a
   * choice among 16 takes one correction, so that costs what a choice between two does.
   */
  private static final int DIGITS_AT_ONCE = 4;

  /** Looks for the leading one from the top down to place {@code lowest}. */
  public static Normalised of(
      Circuit circuit, List<Bit> bits, int lowest, int fractionBits, Prefix network) {
    List<Bit> fromTop = new ArrayList<>(bits);
    Collections.reverse(fromTop);
    int places = bits.size() - lowest;
    List<Bit> seen = network.scan(fromTop.subList(0, places), Bit::or);
    List<Bit> shift = new ArrayList<>();
    for (int step = 1; step < places; step *= 2) {
      shift.add(hasDigit(seen, step, 2, 1));
    }

    // Long shifts go first: each leaves fewer places from which a wanted bit can still come.
    int stride = circuit.supply() == Supply.SHAPED ? DIGITS_AT_ONCE : 1;
    for (int digit = Math.floorDiv(shift.size() - 1, stride) * stride;
        digit >= 0;
        digit -= stride) {
      int step = 1 << digit;
      int radix = 1 << Math.min(stride, shift.size() - digit);
      List<Bit> choices =
          IntStream.range(0, radix).mapToObj(v -> hasDigit(seen, step, radix, v)).toList();
      List<Bit> shifted = new ArrayList<>();
      for (int i = 0; i < fractionBits + step; i++) {
        List<Bit> candidates = new ArrayList<>();
        for (int value = 0; value < radix; value++) {
          candidates.add(at(fromTop, i + value * step));
        }
        shifted.add(
            radix == 2
                ? shift.get(digit).choose(candidates.get(1), candidates.get(0))
                : Bit.dot(circuit, choices, candidates));
      }
      fromTop = shifted;
    }
    List<Bit> fraction = new ArrayList<>();
    for (int i = fractionBits; i > 0; i--) {
      fraction.add(at(fromTop, i));
    }
    return new Normalised(fraction, shift, seen.get(places - 1).not());
  }

  /**
   * Whether there is a leading one, and the digit of its shift that counts steps has this value.
   */
  private static Bit hasDigit(List<Bit> seen, int step, int radix, int value) {
    Bit has = Bit.FALSE;
    for (int i = value * step; i < seen.size(); i += radix * step) {
      has =
          has.xor(i == 0 ? Bit.FALSE : seen.get(i - 1))
              .xor(seen.get(Math.min(i + step, seen.size()) - 1));
    }
    return has;
  }

  private static Bit at(List<Bit> bits, int index) {
    return index < bits.size() ? bits.get(index) : Bit.FALSE;
  }
}
