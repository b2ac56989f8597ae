package io.twofold.protocols.shuffle;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.PreprocessingSpec;
import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.NarrowFields;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The arithmetic of one pass of a radix sort, on one block: each row's place in the stable order of
 * a secret digit d. For each row the dealer draws a digit r and masks m[k], with m[0] = 0. It
 * shares them, and also m[r] and the indicators E[k] of r = k.
 *
 * <pre>
 * open c = d XOR r; then E[j XOR c] indicates d = j, and its running sum gives next[j], the place
 *      of the next row with the digit j
 * open e[k] = next[k XOR c] - next[c] - m[k]
 * the place is next[c] + the sum of E[k] * e[k] + m[r]
 * </pre>
 *
 * <p>Leaks nothing: each party sends its shares under its own uniform shares of r and of m.
 */
public record SecPlace(int digitBits, int placeBits) implements Serializable {
  /** Places are computed as Java's ints. */
  public static final int MOST_PLACE_BITS = 31;

  /** So many rows are unpacked at once. */
  private static final int STEP = 256;

  /** What a party has of the dealer's, for each row. */
  public enum Part {
    /** Its share of r. */
    DIGIT,
    /** Its shares of m[1], m[2] and so on. */
    MASKS,
    /** Its shares of m[r], and then of E[1], E[2] and so on. Party 1 stores them. */
    INDICATORS
  }

  /** The pass that a stage's demand asks for, if it asks for one. */
  public static Optional<SecPlace> askedBy(PreprocessingSpec demand) {
    List<Mask> masks = demand.masks();
    return masks.isEmpty() || masks.get(0).law() != Mask.Law.DIGIT
        ? Optional.empty()
        : Optional.of(new SecPlace(masks.get(0).bits(), masks.get(1).bits()));
  }

  public PreprocessingSpec demand() {
    List<Mask> masks = new ArrayList<>(List.of(new Mask(Party.ONE, Mask.Law.DIGIT, digitBits)));
    for (Party party : Party.values()) {
      masks.addAll(Collections.nCopies(values() - 1, new Mask(party, Mask.Law.UNIFORM, placeBits)));
    }
    return new PreprocessingSpec(masks, List.of());
  }

  /** How many values a digit has. */
  public int values() {
    return 1 << digitBits;
  }

  private int count(Part part, int rows) {
    return part == Part.DIGIT ? rows : rows * (part == Part.MASKS ? values() - 1 : values());
  }

  private int bits(Part part) {
    return part == Part.DIGIT ? digitBits : placeBits;
  }

  /** The size of a part for a block, which is also that of the message that it masks. */
  public int bytes(Part part, int rows) {
    return NarrowFields.bytesFor(count(part, rows), bits(part));
  }

  /** A part that follows from its owner's seed for the block. */
  public NarrowFields draw(Part part, Seed seed, int rows) {
    return fromBytes(part, new Prg(seed.derive(part.name())).bytes(bytes(part, rows)));
  }

  public NarrowFields fromBytes(Part part, byte[] bytes) {
    return NarrowFields.of(bytes, bits(part));
  }

  /** Party 1's indicators, from the other parts of both parties. */
  public NarrowFields deal(int rows, Map<Part, NarrowFields> one, Map<Part, NarrowFields> two) {
    int values = values();
    int[] digits =
        digits(rows, requireNonNull(one.get(Part.DIGIT)), requireNonNull(two.get(Part.DIGIT)));
    NarrowFields dealt = NarrowFields.zeros(rows * values, placeBits);
    int[] first = buffer();
    int[] second = buffer();
    int[] shares = buffer();
    for (int from = 0; from < rows; from += STEP) {
      int count = Math.min(STEP, rows - from);
      read(Part.MASKS, requireNonNull(one.get(Part.MASKS)), from, count, first);
      read(Part.MASKS, requireNonNull(two.get(Part.MASKS)), from, count, second);
      read(Part.INDICATORS, requireNonNull(two.get(Part.INDICATORS)), from, count, shares);
      complete(digits, from, count, first, second, shares);
      dealt.write(from * values, count * values, shares);
    }
    return dealt;
  }

  /** Turns party 2's shares of the indicators into party 1's. */
  private void complete(
      int[] digits, int from, int count, int[] first, int[] second, int[] shares) {
    int values = values();
    for (int i = 0; i < count * values; i++) {
      shares[i] = -shares[i];
    }
    for (int row = 0; row < count; row++) {
      int digit = digits[from + row];
      int any = Integer.signum(digit);
      int mask = row * (values - 1) + digit - any;
      shares[row * values] += any * (first[mask] + second[mask]);
      shares[row * values + digit] += any;
    }
  }

  /** Opens c. The digits are the lowest bits of the keys' shares, XOR {@code flip}. */
  public int[] open(long[] keys, int flip, NarrowFields digitMasks, Channel channel, int round) {
    int rows = keys.length;
    int[] masked = digitMasks.read(0, rows, new int[rows]);
    for (int row = 0; row < rows; row++) {
      masked[row] ^= (int) keys[row] ^ flip;
    }
    NarrowFields own = NarrowFields.zeros(rows, digitBits);
    own.write(0, rows, masked);
    return digits(rows, own, exchange(own, Part.DIGIT, channel, round));
  }

  private int[] digits(int rows, NarrowFields one, NarrowFields two) {
    int[] digits = one.read(0, rows, new int[rows]);
    int[] others = two.read(0, rows, new int[rows]);
    int keep = values() - 1;
    for (int row = 0; row < rows; row++) {
      digits[row] = (digits[row] ^ others[row]) & keep;
    }
    return digits;
  }

  /** Shares of the number of rows with each digit. */
  public int[] totals(Party party, int[] opened, NarrowFields indicators) {
    int[] totals = new int[values()];
    int[] shares = buffer();
    for (int from = 0; from < opened.length; from += STEP) {
      int count = Math.min(STEP, opened.length - from);
      read(Part.INDICATORS, indicators, from, count, shares);
      count(party == Party.ONE ? 1 : 0, opened, from, count, shares, totals);
    }
    return totals;
  }

  private static void count(
      int one, int[] opened, int from, int count, int[] shares, int[] totals) {
    int values = totals.length;
    for (int row = 0; row < count; row++) {
      int c = opened[from + row];
      int zero = one;
      for (int k = 1; k < values; k++) {
        int indicator = shares[row * values + k];
        totals[k ^ c] += indicator;
        zero -= indicator;
      }
      totals[c] += zero;
    }
  }

  /**
   * Shares of each row's place.
   *
   * @param starts for each digit, shares of the place of the block's first row that has it
   */
  public long[] places(
      Party party,
      int[] opened,
      int[] starts,
      NarrowFields indicators,
      NarrowFields masks,
      Channel channel,
      int round) {
    int rows = opened.length;
    int[] next = starts.clone();
    long[] places = new long[rows];
    int[] shares = buffer();
    int[] masked = buffer();
    NarrowFields own = NarrowFields.zeros(count(Part.MASKS, rows), placeBits);
    for (int from = 0; from < rows; from += STEP) {
      int count = Math.min(STEP, rows - from);
      read(Part.INDICATORS, indicators, from, count, shares);
      read(Part.MASKS, masks, from, count, masked);
      mask(party == Party.ONE ? 1 : 0, opened, from, count, shares, masked, next, places);
      own.write(count(Part.MASKS, from), count(Part.MASKS, count), masked);
    }
    NarrowFields other = exchange(own, Part.MASKS, channel, round);
    for (int from = 0; from < rows; from += STEP) {
      int count = Math.min(STEP, rows - from);
      read(Part.INDICATORS, indicators, from, count, shares);
      addProducts(shares, read(Part.MASKS, other, from, count, masked), from, count, places);
    }
    return places;
  }

  /** Turns the masks into this party's shares of e, and sums all of a place that those give. */
  private static void mask(
      int one,
      int[] opened,
      int from,
      int count,
      int[] shares,
      int[] masks,
      int[] next,
      long[] places) {
    int values = next.length;
    for (int row = 0; row < count; row++) {
      int c = opened[from + row];
      int first = row * values;
      int base = next[c];
      int place = base + shares[first];
      int zero = one;
      for (int k = 1; k < values; k++) {
        int indicator = shares[first + k];
        int before = next[k ^ c];
        int masked = before - base - masks[first - row + k - 1];
        masks[first - row + k - 1] = masked;
        place += indicator * masked;
        next[k ^ c] = before + indicator;
        zero -= indicator;
      }
      next[c] = base + zero;
      places[from + row] = place;
    }
  }

  private void addProducts(int[] shares, int[] masked, int from, int count, long[] places) {
    int values = values();
    for (int row = 0; row < count; row++) {
      int first = row * values;
      int sum = 0;
      for (int k = 1; k < values; k++) {
        sum += shares[first + k] * masked[first - row + k - 1];
      }
      places[from + row] += sum;
    }
  }

  private int[] buffer() {
    return new int[STEP * values()];
  }

  private int[] read(Part part, NarrowFields fields, int fromRow, int rows, int[] buffer) {
    return fields.read(count(part, fromRow), count(part, rows), buffer);
  }

  private NarrowFields exchange(NarrowFields own, Part part, Channel channel, int round) {
    channel.send(round, own.bytes());
    return fromBytes(part, channel.receive(round, own.bytes().length));
  }
}
