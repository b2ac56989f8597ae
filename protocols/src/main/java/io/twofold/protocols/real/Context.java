package io.twofold.protocols.real;

import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.bits.Prefix;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.material.Supply;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A circuit being built at a working precision. Each place where an error could show states how
 * much it can bear, and the circuit is built again, more precisely, until all are content.
 */
public final class Context {
  /** The most bits after the point that the local functions give on one limb. */
  public static final int LEAST_PRECISION = 60;

  public static final int GREATEST_PRECISION = 4092;

  /** Up to this many rows, waiting for rounds costs more than sending bytes. */
  private static final int FEW_ROWS = 4096;

  private final Circuit circuit;
  private Profile profile;
  private final int precision;
  private final Prefix network;
  private final Map<List<Object>, Power> conversions = new HashMap<>();
  private double shortfall = Accuracy.NONE;

  public Context(Circuit circuit, Profile profile, int precision, long rows) {
    this.circuit = circuit;
    this.profile = profile;
    this.precision = precision;
    this.network = rows <= FEW_ROWS ? Prefix.FEW_ROUNDS : Prefix.FEW_GATES;
  }

  /** Runs {@code build} on new circuits until it meets every bound that it states. */
  public static <T> T precisely(
      Supply supply, Profile profile, long rows, Function<Context, T> build) {
    int precision = LEAST_PRECISION;
    while (true) {
      Context context = new Context(new Circuit(supply, profile), profile, precision, rows);
      try {
        T built = build.apply(context);
        if (context.shortfall <= 0) {
          return built;
        }
      } catch (Refusal refusal) {
        // Too little precision inflates the bounds that follow, and so may be the only cause.
        if (context.shortfall <= 0) {
          throw refusal;
        }
      }
      if (precision == GREATEST_PRECISION) {
        throw tooPrecise();
      }
      // For the same reason, a great shortfall is not taken at its word.
      int more = (int) Math.min(Math.ceil(context.shortfall) + 1, 2 * precision);
      precision = Math.min(precision + Math.max(1, more), GREATEST_PRECISION);
    }
  }

  private static Refusal tooPrecise() {
    return new Refusal(
        "Over the bounds of its columns, the query would need more than "
            + GREATEST_PRECISION
            + " bits of precision to be right.",
        "Narrow the columns with --range, or simplify the expression.");
  }

  /** States that an error must not exceed a limit, both as binary logarithms. */
  public void require(double error, double limit) {
    if (error != Accuracy.NONE) {
      shortfall = Math.max(shortfall, error - limit);
    }
  }

  /** Builds a part that must disclose nothing under either profile. */
  public <T> T sealed(Supplier<T> part) {
    Profile outer = profile;
    profile = Profile.SEALED;
    try {
      return part.get();
    } finally {
      profile = outer;
    }
  }

  public Circuit circuit() {
    return circuit;
  }

  public Profile profile() {
    return profile;
  }

  /** The bits after the point of a mantissa, a logarithm or a sine. */
  public int precision() {
    return precision;
  }

  public Prefix network() {
    return network;
  }

  public Int integer(long value) {
    return Int.constant(circuit, BigInteger.valueOf(value));
  }

  /** Converts an integer to multiplicative form once, however often it is used. */
  Power convertOnce(List<Object> key, Supplier<Power> conversion) {
    return conversions.computeIfAbsent(key, unused -> conversion.get());
  }
}
