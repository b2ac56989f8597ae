package io.twofold.protocols.circuit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Execution;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.kit.Shares;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.SecLog;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.sql.Angles;
import io.twofold.protocols.sql.Comparison;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a party can tell from its messages, and from everything else that it holds. */
class PrivacyTest {
  /** Chance passes this many standard deviations once in 500 million times. */
  private static final double SIGMAS = 6;

  private static final int FEW_ROWS = 1024;
  private static final int MANY_ROWS = 1 << 14;

  /** An expression of a secret x, as the analyst would get it. */
  private record Query(String name, Function<Num, Value> expression) {
    @Override
    public String toString() {
      return name;
    }
  }

  private static final List<Query> QUERIES =
      List.of(
          new Query("x * (x + 1)", x -> Operators.multiply(x, Operators.add(x, x.constant(1)))),
          new Query("x < 99", x -> Truth.of(Comparison.less(x, x.constant(99)), x.isNull())),
          new Query("x = 1", x -> Value.equal(x, x.constant(1))),
          new Query(
              "x WHERE x > 99999", x -> x.nullWhere(Comparison.less(x.constant(99_999), x).not())),
          new Query("7 / x", x -> Operators.divide(x.constant(7), x)),
          new Query("exp(x / 8192)", x -> Exponentials.exp(Operators.divide(x, x.constant(8192)))),
          new Query("sin(x)", Angles::sin),
          new Query("ln(x)", Exponentials::ln));

  private static final Column BOUNDS = Column.of("-300000", "300000", "NULL");

  static Stream<Arguments> queries() {
    return QUERIES.stream()
        .flatMap(query -> Stream.of(Supply.values()).map(supply -> Arguments.of(query, supply)));
  }

  private static Program compile(Query query, Profile profile, Supply supply, Column column) {
    return Transcript.showingEveryWire(
        Select.of(
                profile,
                supply,
                MANY_ROWS,
                List.of(column),
                in -> query.expression.apply(in.get(0)))
            .program());
  }

  /** How far the least uniform bit of any message is from half ones, in standard deviations. */
  private static double worstBias(Program program, Shares shares, UnaryOperator<Material> fault) {
    Execution execution = Execution.of(program, FEW_ROWS, shares, new Random(2), fault);
    return Stream.of(Party.values())
        .flatMap(party -> Transcript.messageBits(program, execution, party, FEW_ROWS).stream())
        .mapToDouble(bits -> Math.abs(2 * ones(bits, 0, FEW_ROWS) - FEW_ROWS) / Math.sqrt(FEW_ROWS))
        .max()
        .orElseThrow();
  }

  /** The very same shares on every row, so that only the masks can make a message vary. */
  private static Shares repeated(String secret) {
    Shares one = Select.share(List.of(BOUNDS.holding(List.of(secret))), new Random(1));
    one.first().replaceAll((field, column) -> column.pick(new int[FEW_ROWS]));
    one.second().replaceAll((field, column) -> column.pick(new int[FEW_ROWS]));
    return one;
  }

  private static UnaryOperator<Material> changing(
      Collection<Integer> masks, UnaryOperator<Limbs> change) {
    return material ->
        new Material() {
          @Override
          public Limbs mask(int index) {
            return masks.contains(index)
                ? change.apply(material.mask(index))
                : material.mask(index);
          }

          @Override
          public Limbs correction(int index) {
            return material.correction(index);
          }
        };
  }

  private static UnaryOperator<Material> without(Collection<Integer> masks) {
    return changing(masks, mask -> Limbs.zeros(mask.rows(), 64 * mask.count()));
  }

  @ParameterizedTest
  @MethodSource("queries")
  void everyMessageLooksUniformWhateverTheSecret(Query query, Supply supply) {
    Program program = compile(query, Profile.SEALED, supply, BOUNDS);
    for (String secret : List.of("0", "1", "-300000", "NULL")) {
      assertThat(worstBias(program, repeated(secret), UnaryOperator.identity()))
          .as(secret)
          .isLessThan(SIGMAS);
    }
  }

  @ParameterizedTest
  @MethodSource("queries")
  void thatTestFailsWhenAMaskIsLeftOut(Query query, Supply supply) {
    Program program = compile(query, Profile.SEALED, supply, BOUNDS);
    List<Integer> first = Transcript.masksOf(program, 0).subList(0, 1);
    // By the last round the shares are random, and only joining them shows what is missing.
    for (List<Integer> dropped :
        List.of(first, Transcript.masksOf(program, program.rounds() - 1))) {
      assertThat(worstBias(program, repeated("1"), without(dropped)))
          .as("without %s", dropped)
          .isGreaterThan(SIGMAS);
    }
  }

  @ParameterizedTest
  @MethodSource("queries")
  void noMaskCoversTwoValues(Query query, Supply supply) {
    Program program = compile(query, Profile.SEALED, supply, BOUNDS);
    Execution execution = Execution.of(program, FEW_ROWS, repeated("1"), new Random(4));
    List<Long> firstWords = new ArrayList<>();
    for (int round = 0; round < program.rounds(); round++) {
      for (int mask : Transcript.masksOf(program, round)) {
        Party owner = program.recipe().masks().get(mask).owner();
        firstWords.add(execution.of(owner).material().mask(mask).limb(0)[0]);
      }
    }
    assertThat(new HashSet<>(firstWords)).isNotEmpty().hasSameSizeAs(firstWords);
  }

  /**
   * How often each party tells two secrets apart. Half of the rows pick the most telling bit of all
   * that it receives or computes, and the other half score it.
   */
  private static double[] successRates(
      Program program, List<String> secrets, int rows, UnaryOperator<Material> fault) {
    int quarter = rows / 4;
    List<String> cells =
        IntStream.range(0, rows).mapToObj(row -> secrets.get(row / quarter % 2)).toList();
    Random random = new Random(5);
    Shares shares = Select.share(List.of(BOUNDS.holding(cells)), random);
    Execution execution = Execution.of(program, rows, shares, random, fault);
    ToDoubleFunction<Party> rate =
        party -> {
          List<long[]> view =
              new ArrayList<>(Transcript.messageBits(program, execution, party, rows));
          view.addAll(Transcript.wireBits(program, execution, party));
          int[] gaps = view.stream().mapToInt(bits -> gap(bits, 0, quarter)).toArray();
          int best =
              IntStream.range(0, gaps.length)
                  .boxed()
                  .max(Comparator.comparingInt(i -> Math.abs(gaps[i])))
                  .orElseThrow();
          return 0.5
              + Integer.signum(gaps[best])
                  * gap(view.get(best), 2 * quarter, quarter)
                  / (2.0 * quarter);
        };
    return Stream.of(Party.values()).mapToDouble(rate).toArray();
  }

  /** How many more ones a bit has on the rows of the first secret than on those of the second. */
  private static int gap(long[] bits, int from, int count) {
    return ones(bits, from, from + count) - ones(bits, from + count, from + 2 * count);
  }

  private static int ones(long[] bits, int from, int to) {
    int ones = 0;
    for (int word = from / 64; word < to / 64; word++) {
      ones += Long.bitCount(bits[word]);
    }
    return ones;
  }

  static Stream<Arguments> pairs() {
    List<List<String>> pairs =
        List.of(List.of("30000", "300000"), List.of("0", "1"), List.of("NULL", "-7"));
    return QUERIES.stream().flatMap(query -> pairs.stream().map(pair -> Arguments.of(query, pair)));
  }

  /** In the query with a WHERE, the first pair is a filtered row against one that passes. */
  @ParameterizedTest
  @MethodSource("pairs")
  void aSealedViewTellsTwoSecretsApartAtChance(Query query, List<String> secrets) {
    Program program = compile(query, Profile.SEALED, Supply.SHAPED, BOUNDS);
    for (double rate : successRates(program, secrets, MANY_ROWS, UnaryOperator.identity())) {
      assertThat(rate).isCloseTo(0.5, within(4 * deviation(MANY_ROWS)));
    }
  }

  /** A mantissa that is uniform, and not of density 1/R, hides less; the test must see that. */
  @Test
  void thatTestFailsUnderAMaskOfTheWrongLaw() {
    Program program = logarithm(Profile.SEALED, Supply.GENERAL);
    List<Mask> masks = program.recipe().masks();
    int index = masks.stream().map(Mask::law).toList().indexOf(Mask.Law.MANTISSA);
    int bits = masks.get(index).bits();
    UnaryOperator<Limbs> uniform =
        mask -> {
          Limbs fraction = new Prg(Execution.seed(new Random(6))).column(mask.rows(), bits);
          Limbs one = Limbs.filled(mask.rows(), BigInteger.ONE.shiftLeft(bits), bits + 2);
          return Arithmetic.add(Bitwise.field(fraction, 0, bits), one, bits + 2);
        };
    double[] rates =
        successRates(program, List.of("2", "3"), MANY_ROWS, changing(List.of(index), uniform));
    assertThat(rates[0]).isGreaterThan(0.5 + 4 * deviation(MANY_ROWS));
  }

  @Test
  void aPaperViewTellsThemApartAtTheDocumentedRate() {
    int rows = 1 << 18;
    Program program = logarithm(Profile.PAPER, Supply.SHAPED);
    double[] rates =
        successRates(program, List.of("30000", "300000"), rows, UnaryOperator.identity());
    // The two laws of log2 |u1| are flat, 64 wide, and log2 10 apart.
    double documented = 0.5 + Math.log(10) / Math.log(2) / 64 / 2;
    assertThat(rates[0]).isCloseTo(documented, within(4 * deviation(rows)));
    assertThat(rates[1]).isCloseTo(0.5, within(4 * deviation(rows)));
    assertThat(successRates(program, List.of("0", "1"), FEW_ROWS, UnaryOperator.identity())[0])
        .isGreaterThan(0.99);
  }

  /**
   * What party 1 opens is x * R less its low bits, and must not be, or be next to, a multiple of x.
   */
  @ParameterizedTest
  @ValueSource(ints = {3, 5, 7, 105})
  void thePaperProfileDoesNotBetrayTheDivisors(int secret) {
    Column small = Column.of("1", "105").holding(Collections.nCopies(MANY_ROWS, "" + secret));
    Query below = new Query("x < 2", x -> Truth.of(Comparison.less(x, x.constant(2))));
    Map<Query, Integer> factors =
        Map.of(new Query("ln(x)", Exponentials::ln), secret, below, 2 * (secret - 2) + 1);
    factors.forEach(
        (query, factor) -> {
          Program program = compile(query, Profile.PAPER, Supply.SHAPED, small);
          Random random = new Random(7);
          Execution execution =
              Execution.of(program, MANY_ROWS, Select.share(List.of(small), random), random);
          Transcript.Element opened =
              Transcript.received(program, execution, Party.ONE, MANY_ROWS).stream()
                  .filter(element -> !element.masked())
                  .findFirst()
                  .orElseThrow();
          Limbs own = execution.first().outputs().get("w" + opened.source());
          Limbs first = Arithmetic.add(opened.values(), own, opened.bits());
          int[] counts = new int[factor];
          for (int row = 0; row < MANY_ROWS; row++) {
            counts[first.signed(row, opened.bits()).mod(BigInteger.valueOf(factor)).intValue()]++;
          }
          double mean = MANY_ROWS / (double) factor;
          for (int count : counts) {
            assertThat((double) count)
                .as("%s", query)
                .isCloseTo(mean, within(SIGMAS * Math.sqrt(mean)));
          }
        });
  }

  @Test
  void equalityStaysSealedUnderThePaperProfile() {
    Program program =
        compile(
            new Query("x = 1", x -> Value.equal(x, x.constant(1))),
            Profile.PAPER,
            Supply.SHAPED,
            BOUNDS);
    for (double rate :
        successRates(program, List.of("1", "300000"), MANY_ROWS, UnaryOperator.identity())) {
      assertThat(rate).isCloseTo(0.5, within(4 * deviation(MANY_ROWS)));
    }
  }

  /** One conversion, and nothing after it. */
  private static Program logarithm(Profile profile, Supply supply) {
    return Transcript.showingEveryWire(
        Context.precisely(
            supply,
            profile,
            MANY_ROWS,
            context -> {
              Fixed log = SecLog.binary(BOUNDS.read(context, "c0").real());
              context.circuit().output("log", log.held().shares(), log.held().range().shareBits());
              return context.circuit().compile();
            }));
  }

  private static double deviation(int rows) {
    return 0.5 / Math.sqrt(rows / 2.0);
  }
}
