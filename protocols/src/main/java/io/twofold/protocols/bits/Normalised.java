package io.twofold.protocols.bits;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A number shifted left until its top bit is its leading one.
 *
 * @param fraction the bits just below the leading one, lowest first
 * @param shift how far it was shifted, lowest bit first
 * @param zero whether no leading one was found; then the shift is 0
 */
public record Normalised(List<Bit> fraction, List<Bit> shift, Bit zero) {
  /** Looks for the leading one from the top down to place {@code lowest}. */
  public static Normalised of(List<Bit> bits, int lowest, int fractionBits, Prefix network) {
    List<Bit> fromTop = new ArrayList<>(bits);
    Collections.reverse(fromTop);
    int places = bits.size() - lowest;
    List<Bit> seen = network.scan(fromTop.subList(0, places), Bit::or);
    List<Bit> shift = new ArrayList<>();
    for (int step = 1; step < places; step *= 2) {
      Bit digit = Bit.FALSE;
      for (int i = step; i < places; i += 2 * step) {
        digit = digit.xor(seen.get(i - 1)).xor(seen.get(Math.min(i + step, places) - 1));
      }
      shift.add(digit);
    }
    // Long shifts go first: each leaves fewer places from which a wanted bit can still come.
    for (int digit = shift.size() - 1; digit >= 0; digit--) {
      List<Bit> shifted = new ArrayList<>();
      for (int i = 0; i < fractionBits + (1 << digit); i++) {
        shifted.add(shift.get(digit).choose(at(fromTop, i + (1 << digit)), at(fromTop, i)));
      }
      fromTop = shifted;
    }
    List<Bit> fraction = new ArrayList<>();
    for (int i = fractionBits; i > 0; i--) {
      fraction.add(at(fromTop, i));
    }
    return new Normalised(fraction, shift, seen.get(places - 1).not());
  }

  private static Bit at(List<Bit> bits, int index) {
    return index < bits.size() ? bits.get(index) : Bit.FALSE;
  }
}
