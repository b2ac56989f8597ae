package io.twofold.protocols.kit;

import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BinaryOperator;

/** The two parties' input fields. */
public record Shares(Map<String, Limbs> first, Map<String, Limbs> second) {
  public Shares() {
    this(new HashMap<>(), new HashMap<>());
  }

  public Shares add(String field, List<BigInteger> values, int bits, Random random) {
    return split(field, values, bits, random, BigInteger::subtract);
  }

  public Shares xor(String field, List<BigInteger> values, Random random) {
    return split(field, values, 64, random, BigInteger::xor);
  }

  private Shares split(
      String field,
      List<BigInteger> values,
      int bits,
      Random random,
      BinaryOperator<BigInteger> rest) {
    Limbs one = Limbs.zeros(values.size(), bits);
    Limbs two = Limbs.zeros(values.size(), bits);
    for (int row = 0; row < values.size(); row++) {
      BigInteger mask = new BigInteger(64 * one.count(), random);
      one.set(row, mask);
      two.set(row, rest.apply(values.get(row), mask));
    }
    first.put(field, one);
    second.put(field, two);
    return this;
  }
}
