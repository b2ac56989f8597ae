package io.twofold.protocols.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.circuit.SecMulRes;
import io.twofold.protocols.circuit.Transcript;
import io.twofold.protocols.circuit.Wire;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.kit.Execution;
import io.twofold.protocols.kit.Shares;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The paper's Table 1 and the figures of its appendix, counted on the channel. The inputs are
 * stored as wide as any protocol needs, and each result is left in additive shares.
 */
class PaperCostTest {
  private static final int ROWS = 64;
  private static final int STORED_BITS = 2048;

  /** Numbers of six decimals from 0.01 to 100. */
  private static final Interval POSITIVE = Interval.of(10_000, 100_000_000);

  private static final Interval SMALL = Interval.of(10_000, 9_000_000);
  private static final Interval SIGNED = Interval.of(-100_000_000, 100_000_000);

  private static final List<Interval> ONE = List.of(POSITIVE);
  private static final List<Interval> TWO = List.of(POSITIVE, POSITIVE);

  /** A row of the table: at most so many rounds, elements and further single bits. */
  private record Row(
      String name,
      int rounds,
      int elements,
      int bits,
      List<Interval> inputs,
      Function<List<Fixed>, Fixed> secure,
      ToDoubleFunction<double[]> plain) {
    @Override
    public String toString() {
      return name;
    }
  }

  private record Cost(int rounds, long elements, long bits, double bytes, double dealerBytes) {}

  static Stream<Row> table() {
    return Stream.of(basic(), derived(), appendix()).flatMap(Function.identity());
  }

  private static Stream<Row> basic() {
    return Stream.of(
        new Row(
            "SecLinear",
            0,
            0,
            0,
            TWO,
            x -> x.get(0).times(x.get(0).constant(3)).minus(x.get(1)).plus(x.get(0).constant(5)),
            x -> 3 * x[0] - x[1] + 5),
        new Row("SecMul", 1, 4, 0, TWO, x -> x.get(0).times(x.get(1)), x -> x[0] * x[1]),
        new Row(
            "SecExp",
            1,
            2,
            0,
            List.of(SMALL),
            x -> SecExp.toAdditive(SecExp.of(x.get(0))),
            x -> Math.exp(x[0])),
        new Row(
            "SecLog", 2, 2, 0, ONE, x -> SecLog.natural(Real.of(x.get(0))), x -> Math.log(x[0])),
        new Row(
            "SecPow, n = 1", 3, 4, 0, List.of(SIGNED), x -> powers(x, 3), x -> Math.pow(x[0], 3)),
        new Row(
            "SecPow, n = 3",
            3,
            8,
            0,
            List.of(SIGNED, POSITIVE, POSITIVE),
            x -> powers(x, 1, 2, -3),
            x -> x[0] * x[1] * x[1] / Math.pow(x[2], 3)),
        new Row("SecSin", 1, 4, 0, ONE, x -> SecSin.of(x.get(0)), x -> Math.sin(x[0])),
        new Row("SecCos", 1, 4, 0, ONE, x -> SecCos.of(x.get(0)), x -> Math.cos(x[0])),
        new Row(
            "SecAddRes",
            2,
            2,
            0,
            List.of(SIGNED),
            x -> SecAddRes.of(x.get(0)).log2(),
            x -> Math.log(Math.abs(x[0])) / Math.log(2)),
        new Row(
            "SecMulRes", 1, 2, 0, TWO, PaperCostTest::productOfPrivateFactors, x -> x[0] * x[1]),
        new Row(
            "SecCom",
            3,
            2,
            2,
            TWO,
            x ->
                Fixed.whole(
                    x.get(0).context(),
                    Selection.toInt(
                        x.get(0).context().circuit(), SecCom.isNegative(x.get(0).minus(x.get(1))))),
            x -> x[0] < x[1] ? 1 : 0));
  }

  private static Stream<Row> derived() {
    return Stream.of(
        new Row(
            "Division",
            3,
            6,
            0,
            List.of(SIGNED, POSITIVE),
            x -> Real.of(x.get(0)).divide(Real.of(x.get(1))).toFixed(),
            x -> x[0] / x[1]),
        product(3, 2, 8),
        product(4, 2, 12),
        product(5, 3, 12),
        product(9, 3, 20),
        new Row(
            "Tangent",
            4,
            14,
            0,
            ONE,
            x -> SecExp.toAdditive(Trigonometry.tangent(x.get(0)).value()),
            x -> Math.tan(x[0])),
        new Row(
            "Cotangent",
            4,
            14,
            0,
            ONE,
            x -> SecExp.toAdditive(Trigonometry.cotangent(x.get(0)).value()),
            x -> 1 / Math.tan(x[0])),
        new Row(
            "Secant",
            4,
            12,
            0,
            ONE,
            x -> SecExp.toAdditive(Trigonometry.secant(x.get(0)).value()),
            x -> 1 / Math.cos(x[0])),
        new Row(
            "Cosecant",
            4,
            12,
            0,
            ONE,
            x -> SecExp.toAdditive(Trigonometry.cosecant(x.get(0)).value()),
            x -> 1 / Math.sin(x[0])));
  }

  private static Stream<Row> appendix() {
    return Stream.of(
        new Row(
            "SecPRE",
            4,
            4,
            2,
            ONE,
            x ->
                SecExp.toAdditive(
                    SecPre.of(
                        SecAddRes.of(x.get(0)),
                        Real.constant(x.get(0).context(), new BigDecimal("0.37")))),
            x -> Math.pow(x[0], 0.37)),
        new Row(
            "SecPSE",
            5,
            8,
            2,
            List.of(POSITIVE, SMALL),
            x -> SecExp.toAdditive(SecPse.of(SecAddRes.of(x.get(0)), x.get(1))),
            x -> Math.pow(x[0], x[1])));
  }

  private static Fixed powers(List<Fixed> bases, int... exponents) {
    return SecExp.toAdditive(
        SecPow.of(
            bases.stream().map(SecAddRes::of).toList(),
            IntStream.of(exponents).mapToObj(BigInteger::valueOf).toList()));
  }

  private static Row product(int n, int rounds, int elements) {
    return new Row(
        "Product, n = " + n,
        rounds,
        elements,
        0,
        Collections.nCopies(n, POSITIVE),
        x -> SecPow.product(x.stream().map(Real::of).toList()).toFixed(),
        x -> DoubleStream.of(x).reduce(1, (a, b) -> a * b));
  }

  /** Party 1 alone holds the first factor and party 2 the second. */
  private static Fixed productOfPrivateFactors(List<Fixed> x) {
    Context context = x.get(0).context();
    Circuit circuit = context.circuit();
    Wire product = SecMulRes.product(circuit, circuit.input("clear0"), circuit.input("clear1"));
    return Fixed.exact(
        context, Int.of(circuit, product, POSITIVE.times(POSITIVE)), Scale.decimal(12));
  }

  @ParameterizedTest
  @MethodSource("table")
  void thePaperProfileMeetsTheTable(Row row) {
    Cost cost = measure(row, Profile.PAPER);
    assertThat(cost.rounds).as("rounds").isLessThanOrEqualTo(row.rounds);
    assertThat(cost.elements).as("elements").isLessThanOrEqualTo(row.elements);
    assertThat(cost.bits).as("single bits").isLessThanOrEqualTo(row.bits);
  }

  /** The manual's figures are the measured ones. */
  @ParameterizedTest
  @MethodSource("table")
  void theManualHasBothProfiles(Row row) throws IOException {
    Cost paper = measure(row, Profile.PAPER);
    Cost sealed = measure(row, Profile.SEALED);
    String line =
        String.format(
            Locale.ROOT,
            "| %s | %d, %s | %d, %s | %.0f | %d | %.0f | %.0f |",
            row.name,
            row.rounds,
            traffic(row.elements, row.bits),
            paper.rounds,
            traffic(paper.elements, paper.bits),
            paper.bytes,
            sealed.rounds,
            sealed.bytes,
            sealed.dealerBytes);
    Path manual = Path.of(Files.isDirectory(Path.of("docs")) ? "." : "..", "docs", "protocols.md");
    assertThat(Files.readAllLines(manual)).contains(line);
  }

  private static String traffic(long elements, long bits) {
    return (elements == 0 ? "0" : elements + "l") + (bits == 0 ? "" : " + " + bits);
  }

  /** Runs the protocol, checks its results, and counts what crossed the channel for each row. */
  private static Cost measure(Row row, Profile profile) {
    Random random = new Random(row.name.hashCode());
    Shares shares = new Shares();
    double[][] plain = new double[ROWS][row.inputs.size()];
    for (int i = 0; i < row.inputs.size(); i++) {
      Interval range = row.inputs.get(i);
      long[] values =
          random.longs(ROWS, range.low().longValue(), range.high().longValue()).toArray();
      shares.add(
          "x" + i,
          LongStream.of(values).mapToObj(BigInteger::valueOf).toList(),
          STORED_BITS,
          random);
      (i == 0 ? shares.first() : shares.second()).put("clear" + i, Limbs.of(values));
      (i == 0 ? shares.second() : shares.first()).put("clear" + i, Limbs.zeros(ROWS, 1));
      for (int r = 0; r < ROWS; r++) {
        plain[r][i] = values[r] / 1e6;
      }
    }
    Fixed result =
        Context.precisely(Supply.SHAPED, profile, 1_000_000, context -> build(row, context));
    int bits = result.held().range().signedBits();
    result.context().circuit().output("result", result.held().shares(), bits);
    Program program = result.context().circuit().compile();
    Execution execution = Execution.of(program, ROWS, shares, random);

    for (int r = 0; r < ROWS; r++) {
      double value = result.scale().valueOf(execution.sum("result", r, bits)).doubleValue();
      assertThat(value)
          .isCloseTo(row.plain.applyAsDouble(plain[r]), Percentage.withPercentage(1e-8));
    }
    List<Transcript.Element> sent =
        Stream.of(Party.values())
            .flatMap(party -> Transcript.received(program, execution, party, ROWS).stream())
            .toList();
    long singleBits = sent.stream().filter(element -> element.ring() == Ring.BIT).count();
    return new Cost(
        execution.rounds(),
        sent.size() - singleBits,
        singleBits,
        execution.bytes() / (double) ROWS,
        program.recipe().correctionBytes(ROWS) / (double) ROWS);
  }

  private static Fixed build(Row row, Context context) {
    Fixed result =
        row.secure.apply(
            IntStream.range(0, row.inputs.size())
                .mapToObj(
                    i -> Int.stored(context.circuit(), "x" + i, row.inputs.get(i), STORED_BITS))
                .map(held -> Fixed.exact(context, held, Scale.decimal(6)))
                .toList());
    context.require(result.accuracy().relative(), -44);
    context.require(result.accuracy().absolute(), -44);
    return result;
  }
}
