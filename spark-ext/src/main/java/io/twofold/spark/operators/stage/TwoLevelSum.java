package io.twofold.spark.operators.stage;

import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.spark.physical.Feed;
import io.twofold.spark.physical.Reduction;
import io.twofold.spark.physical.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A sum over a long table, taken in two stages. The first sums short runs of rows, in a ring that
 * is only as wide as such a sum; the second widens those few sums, and adds them up. So what a row
 * costs does not grow with the table.
 */
record TwoLevelSum(List<Total> totals, int cells) {
  static final int SPAN = 256;

  /** Each is a column of the table of runs. */
  private static final int MOST_FIELDS = 256;

  /** A further stage takes about as long as this much traffic. */
  private static final long LEAST_SAVED_BYTES = 8 << 20;

  /** The width of each field of the table of runs. */
  Map<String, Integer> fields() {
    Map<String, Integer> fields = new LinkedHashMap<>();
    for (Total total : totals) {
      for (int cell = 0; cell < cells; cell++) {
        fields.put(Summation.field(total, cell), range(total).shareBits());
      }
    }
    return fields;
  }

  /** The circuit that would give the totals of a batch, as the first stage. */
  Program first(Circuit circuit) {
    return circuit.compileInRuns(SPAN, fields());
  }

  /**
   * The first stage's reduction: a row for each run, in which each secret cell has fields of its
   * own.
   */
  Reduction reduction() {
    Map<String, List<String>> outputs = new LinkedHashMap<>();
    fields().keySet().forEach(field -> outputs.put(field, List.of(field)));
    return new Reduction(SPAN, 1, outputs);
  }

  /** How the second stage reads the table of runs. */
  Feed feed(Table runs) {
    Map<String, String> read = new LinkedHashMap<>();
    fields().keySet().forEach(field -> read.put(field, field));
    return new Feed(runs, read);
  }

  /** Builds the second stage, which has the outputs that the first would have had. */
  Program second(Circuit circuit) {
    for (Total total : totals) {
      Interval range = range(total);
      for (int cell = 0; cell < cells; cell++) {
        String field = Summation.field(total, cell);
        Int run = Int.stored(circuit, field, range, range.shareBits());
        circuit.output(field, run.total(), total.bits());
      }
    }
    return circuit.compile();
  }

  /** Whether it is worth the second stage, for a circuit that compiles to {@code whole}. */
  boolean isWorthwhile(Circuit circuit, Program whole, long rows) {
    return rows > SPAN
        && (long) totals.size() * cells <= MOST_FIELDS
        && bytes(whole, rows) >= LEAST_SAVED_BYTES
        && bytes(whole, rows) - bytes(first(circuit), rows) >= LEAST_SAVED_BYTES;
  }

  private static long bytes(Program program, long rows) {
    return rows / SPAN * program.bytes(SPAN);
  }

  private static Interval range(Total total) {
    return total.term().times(Interval.of(0, SPAN));
  }
}
