package io.twofold.protocols.kit;

import io.twofold.protocols.Profile;
import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.aggregate.Totals;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.OneHot;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Saturated;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Released;
import io.twofold.protocols.sql.Value;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An aggregate over groups of rows, through both of its circuits. Each group also gets a row that
 * the filter drops, so a group with no row of its own is still there.
 *
 * @param groups for each group, its rows, and for each row its cells
 */
public record GroupBy(Profile profile, Supply supply, Keys keys, List<List<List<String>>> groups) {

  /** How the rows of one group are told from the others. */
  public enum Keys {
    /** There is no key and no filter, so there must be one group, whose size is public. */
    NONE,
    PUBLIC,
    SECRET
  }

  /** The first step of an aggregate, over the columns. */
  public interface Query extends BiFunction<Summation, List<Num>, Aggregate> {}

  private record Summing(Program program, List<Total> totals, Aggregate aggregate) {}

  private record Finishing(Program program, Reading reading) {}

  public static List<String> whole(List<List<String>> rows, Query query) {
    return new GroupBy(Profile.SEALED, Supply.SHAPED, Keys.NONE, List.of(rows)).run(query).get(0);
  }

  /** For each group, the cells of its result. */
  public List<List<String>> run(Query query) {
    Random random = new Random(groups.size());
    Shares totals = new Shares();
    Summing summing = sumInto(totals, query, random);
    Finishing finishing =
        Context.precisely(supply, profile, groups.size(), c -> finishing(c, summing.aggregate));
    Execution results = Execution.of(finishing.program, groups.size(), totals, random);
    return IntStream.range(0, groups.size())
        .mapToObj(group -> finishing.reading.cells(results, group))
        .toList();
  }

  /** Fails if an integer of the circuit that finishes the aggregate leaves its interval. */
  public void checkBounds(Query query) {
    Random random = new Random(groups.size());
    Shares totals = new Shares();
    Summing summing = sumInto(totals, query, random);
    Context.precisely(
            supply,
            profile,
            groups.size(),
            context -> {
              DeclaredBounds bounds = new DeclaredBounds(context);
              finishing(context, summing.aggregate);
              return bounds;
            })
        .check(groups.size(), totals, random);
  }

  private Summing sumInto(Shares totals, Query query, Random random) {
    List<Column> columns = columns();
    int rows = columns.get(0).cells().size();
    Summing summing = Context.precisely(supply, profile, rows, c -> summing(c, columns, query));
    Execution terms = Execution.of(summing.program, rows, Select.share(columns, random), random);
    for (Total total : summing.totals) {
      totals.first().put(total.field(), collect(terms.first(), total, columns.get(1)));
      totals.second().put(total.field(), collect(terms.second(), total, columns.get(1)));
    }
    return summing;
  }

  /** The filter, the group, and then the caller's columns. */
  private List<Column> columns() {
    List<String> dropped = groups.stream().flatMap(List::stream).findFirst().orElseThrow();
    List<List<String>> table = new ArrayList<>();
    for (int group = 0; group < groups.size(); group++) {
      for (List<String> row : groups.get(group)) {
        table.add(Stream.concat(Stream.of("1", "" + group), row.stream()).toList());
      }
      if (keys != Keys.NONE) {
        table.add(Stream.concat(Stream.of("0", "" + group), dropped.stream()).toList());
      }
    }
    return IntStream.range(0, table.get(0).size())
        .mapToObj(i -> Column.of(table.stream().map(row -> row.get(i)).toList()))
        .toList();
  }

  private Summing summing(Context context, List<Column> columns, Query query) {
    List<Num> in = Select.read(context, columns);
    int rows = columns.get(0).cells().size();
    OneHot key = OneHot.of(in.get(1).real().above().held());
    List<Bit> cells =
        IntStream.range(0, keys == Keys.SECRET ? groups.size() : 0)
            .mapToObj(group -> key.at(BigInteger.valueOf(group)))
            .toList();
    Summation summation =
        new Summation(
            context,
            Interval.of(keys == Keys.PUBLIC ? 1 : rows, rows),
            keys != Keys.PUBLIC,
            keys == Keys.NONE ? Bit.TRUE : in.get(0).real().above().held().isOdd(),
            cells);
    Aggregate aggregate = query.apply(summation, in.subList(2, in.size()));
    return new Summing(context.circuit().compile(), summation.totals(), aggregate);
  }

  private Limbs collect(Execution.View view, Total total, Column key) {
    Limbs sums = Limbs.zeros(groups.size(), total.bits());
    if (keys == Keys.PUBLIC) {
      int[] targets = key.cells().stream().mapToInt(Integer::parseInt).toArray();
      Arithmetic.scatterInto(sums, targets, view.outputs().get(Summation.field(total, 0)));
    } else {
      for (int cell = 0; cell < groups.size(); cell++) {
        sums.paste(cell, view.outputs().get(Summation.field(total, cell)));
      }
    }
    return sums;
  }

  private static Finishing finishing(Context context, Aggregate aggregate) {
    Value value =
        aggregate.finish(
            new Totals() {
              @Override
              public Context context() {
                return context;
              }

              @Override
              public Int read(Total total) {
                return total.range().isPoint()
                    ? Int.constant(context.circuit(), total.range().low())
                    : Int.stored(context.circuit(), total.field(), total.range(), total.bits());
              }
            });
    if (value instanceof Num number) {
      value = number.saturate(Saturated.Format.DOUBLE);
    }
    Reading reading = Reading.output(context, "value", Released.of(context, value, Bit.TRUE));
    return new Finishing(context.circuit().compile(), reading);
  }
}
