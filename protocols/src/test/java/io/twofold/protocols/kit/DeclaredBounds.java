package io.twofold.protocols.kit;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.real.Context;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** Joins the shares of every integer of a circuit, and checks the interval that it was given. */
public final class DeclaredBounds {
  /** An integer is read this much wider than its interval, so that one outside it seldom wraps. */
  private static final int SPARE_BITS = 12;

  private record Claim(Wire shares, Interval range) {
    int bits() {
      return range.signedBits() + SPARE_BITS;
    }
  }

  private final Circuit circuit;
  private final Set<Claim> claims = new LinkedHashSet<>();

  /** Hears of the integers that are made from now on. */
  public DeclaredBounds(Context context) {
    circuit = context.circuit();
    circuit.listen((shares, low, high) -> claims.add(new Claim(shares, new Interval(low, high))));
  }

  /** Runs the circuit, and fails if any integer is outside its interval on any row. */
  public void check(int rows, Shares inputs, Random random) {
    List<Claim> all = List.copyOf(claims);
    for (int i = 0; i < all.size(); i++) {
      circuit.output("claim" + i, all.get(i).shares, all.get(i).bits());
    }
    Program program = circuit.compile();
    Execution execution = Execution.of(program, rows, inputs, random);
    List<String> broken = new ArrayList<>();
    // What follows a broken bound is garbage, so the first one is enough.
    for (int i = 0; i < all.size() && broken.isEmpty(); i++) {
      for (int row = 0; row < rows; row++) {
        BigInteger value = execution.sum("claim" + i, row, all.get(i).bits());
        if (!all.get(i).range.contains(value)) {
          broken.add(
              "integer %d, row %d: %d is outside %s".formatted(i, row, value, all.get(i).range));
        }
      }
    }
    assertThat(all).isNotEmpty();
    assertThat(broken).isEmpty();
  }
}
