package io.twofold.protocols.kit;

import io.twofold.protocols.Profile;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Released;
import io.twofold.protocols.sql.Value;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One expression over columns, from their shares to the values that the analyst would read. */
public record Select(Program program, Reading reading, int precision) {
  public static Select of(
      Profile profile, Supply supply, List<Column> columns, Function<List<Num>, Value> expression) {
    return of(profile, supply, columns.get(0).cells().size(), columns, expression);
  }

  /** As it would be planned for a table of so many rows, which decides between circuits. */
  public static Select of(
      Profile profile,
      Supply supply,
      long rows,
      List<Column> columns,
      Function<List<Num>, Value> expression) {
    return Context.precisely(
        supply,
        profile,
        rows,
        context -> {
          Released released =
              Released.of(context, expression.apply(read(context, columns)), Bit.TRUE);
          Reading reading = Reading.output(context, "value", released);
          return new Select(context.circuit().compile(), reading, context.precision());
        });
  }

  public static List<Num> read(Context context, List<Column> columns) {
    return IntStream.range(0, columns.size())
        .mapToObj(i -> columns.get(i).read(context, "c" + i))
        .toList();
  }

  public static Shares share(List<Column> columns, Random random) {
    Shares shares = new Shares();
    for (int i = 0; i < columns.size(); i++) {
      columns.get(i).share("c" + i, shares, random);
    }
    return shares;
  }

  public Execution execute(List<Column> columns, Random random) {
    return Execution.of(program, columns.get(0).cells().size(), share(columns, random), random);
  }

  /** Each row as "NULL", "NaN", "Infinity", "-Infinity" or its exact decimal. */
  public List<String> run(List<Column> columns, Random random) {
    Execution execution = execute(columns, random);
    return IntStream.range(0, columns.get(0).cells().size())
        .mapToObj(row -> reading.cells(execution, row).get(0))
        .toList();
  }
}
