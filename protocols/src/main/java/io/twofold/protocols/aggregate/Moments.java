package io.twofold.protocols.aggregate;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.real.Accuracy;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.sql.InputError;
import io.twofold.protocols.sql.Num;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The sums of some variables and of their products, over the rows on which none is NULL. They are
 * exact, so the textbook formulas lose nothing to cancellation, and round once, at the end.
 */
public final class Moments {
  private final Summation rows;
  private final List<Term> terms = new ArrayList<>();
  private final List<Total> nonFinite = new ArrayList<>();
  private final Bit kept;
  private final Total count;

  /** A quantity that the finishing circuit can compute from the sums. */
  public interface Moment extends Function<Totals, Real> {}

  public Moments(Summation rows, List<Num> variables, Bit wanted) {
    this.rows = rows;
    kept = rows.keep(wanted.andNot(Bit.any(variables.stream().map(Num::isNull).toList())));
    count = rows.count(kept);
    for (Num x : variables) {
      terms.add(Term.of(x, kept.and(x.isFinite())));
      nonFinite.add(rows.count(kept.andNot(x.isFinite())));
    }
  }

  /** The rows that count. */
  Bit kept() {
    return kept;
  }

  /** A variable in its own units, and zero on the rows that do not count. */
  Int term(int variable) {
    return terms.get(variable).value().held();
  }

  Scale scale(int variable) {
    return terms.get(variable).scale();
  }

  public Real count(Totals totals) {
    return Term.read(totals, count, Scale.WHOLE);
  }

  /** Whether there are fewer rows than this. */
  public Bit fewerThan(Totals totals, int least) {
    return totals.read(count).plus(-least).isNegative();
  }

  /** The sum of the product of the given variables; one may be given several times. */
  public Moment raw(int... variables) {
    Scale scale = Scale.WHOLE;
    for (int variable : variables) {
      scale = scale.times(terms.get(variable).scale());
    }
    int half = variables.length / 2;
    Int last = product(variables, half, variables.length);
    Total total =
        half == 0 ? rows.sum(last) : rows.sumOfProducts(product(variables, 0, half), last);
    Scale common = scale;
    return totals -> Term.read(totals, total, common);
  }

  private Int product(int[] variables, int from, int to) {
    Int first = term(variables[from]);
    return to - from == 1 ? first : first.times(product(variables, from + 1, to));
  }

  /**
   * n times the sum of the products of two variables' deviations: n * sum(xy) - sum(x) * sum(y). It
   * is zero, and not noise, where an inexact variable is constant.
   */
  public Moment central(int i, int j) {
    Moment plain = comoment(i, j);
    Function<Totals, Bit> firstVaries = varies(i);
    Function<Totals, Bit> secondVaries = varies(j);
    return totals -> {
      Real moment = plain.apply(totals);
      Bit varies = firstVaries.apply(totals).and(secondVaries.apply(totals));
      return Real.choose(varies, moment, moment.constant(0));
    };
  }

  private Moment comoment(int i, int j) {
    Moment products = raw(i, j);
    Moment first = raw(i);
    Moment second = raw(j);
    return totals -> {
      Real square = first.apply(totals).times(second.apply(totals));
      Fixed moment = count(totals).times(products.apply(totals)).minus(square).toFixed();
      BigInteger most = moment.held().range().greatestMagnitude();
      return Real.of(i == j ? moment.holding(moment.held().within(BigInteger.ZERO, most)) : moment);
    };
  }

  /** Noise of e on each row gives a comoment of at most n * sum(e^2). */
  private Function<Totals, Bit> varies(int variable) {
    if (terms.get(variable).value().isExact()) {
      return totals -> Bit.TRUE;
    }
    Moment spread = comoment(variable, variable);
    Moment noise = squaredNoise(variable);
    return totals ->
        count(totals).times(noise.apply(totals)).minus(spread.apply(totals)).isNegative();
  }

  /** A bound on the sum of the squares of a variable's errors; a public zero if it is exact. */
  Moment squaredNoise(int variable) {
    Accuracy errors = terms.get(variable).value().accuracy();
    Moment squares = raw(variable, variable);
    return totals ->
        twiceSquared(count(totals), errors.absolute())
            .plus(twiceSquared(squares.apply(totals), errors.relative()));
  }

  private static Real twiceSquared(Real weight, double error) {
    return error == Accuracy.NONE
        ? weight.constant(0)
        : weight.shift((int) Math.ceil(2 * error) + 1);
  }

  /** A statistic of these variables. It is NaN where one of them is NaN or infinite on some row. */
  public Num statistic(Totals totals, Num value) {
    InputError inputError =
        terms.stream().map(Term::inputError).reduce(InputError.NONE, InputError::worse);
    return value.withError(inputError).nanWhere(anyNonFinite(totals));
  }

  /** Whether a variable is neither NaN nor infinite on any row that counts. */
  Bit isFinite(Totals totals, int variable) {
    return totals.read(nonFinite.get(variable)).isZero();
  }

  public Bit anyNonFinite(Totals totals) {
    return Bit.all(nonFinite.stream().map(total -> totals.read(total).isZero()).toList()).not();
  }
}
