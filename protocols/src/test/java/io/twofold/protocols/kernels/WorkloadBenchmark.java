package io.twofold.protocols.kernels;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Spread;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Sums;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Execution;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.material.Dealer;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.sql.Angles;
import io.twofold.protocols.sql.Comparison;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Nanoseconds a row that the dealer and each party spend in the protocols of a workload, with no
 * Spark and no Kafka. A party replays the messages of one real run.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(WorkloadBenchmark.ROWS)
@Fork(value = 1, jvmArgs = "-XX:+UseParallelGC")
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class WorkloadBenchmark {
  static final int ROWS = 1 << 16;

  private static final int TABLE_ROWS = 5_000_000;

  @Param({"mul", "compare", "div", "exp", "ln", "sqrt", "sin", "stats"})
  public String workload;

  Program program;
  private Execution recorded;
  private final Seed seed1 = Seed.random();
  private final Seed seed2 = Seed.random();

  @Setup
  public void record() {
    Random random = new Random(1);
    Supplier<String> draw =
        () -> BigDecimal.valueOf(Math.round(Math.pow(10, random.nextDouble(4, 8))), 6).toString();
    List<Column> columns =
        Stream.generate(() -> Column.of(Stream.generate(draw).limit(ROWS).toList()))
            .limit(2)
            .toList();
    program =
        Context.precisely(
            Supply.SHAPED,
            Profile.SEALED,
            TABLE_ROWS,
            context -> {
              List<Num> in = Select.read(context, columns);
              sum(
                  new Summation(
                      context, Interval.of(TABLE_ROWS, TABLE_ROWS), true, Bit.TRUE, List.of()),
                  in.get(0),
                  in.get(1));
              return context.circuit().compile();
            });
    recorded = Execution.of(program, ROWS, Select.share(columns, random), random);
  }

  private Aggregate sum(Summation rows, Num x, Num y) {
    return switch (workload) {
      case "mul" -> Sums.sum(rows, Operators.multiply(x, y), Bit.TRUE);
      case "compare" -> Sums.count(rows, Comparison.less(x, y));
      case "div" -> Sums.sum(rows, Operators.divide(x, y), Bit.TRUE);
      case "exp" -> Sums.sum(rows, Exponentials.exp(Operators.divide(x, x.constant(11))), Bit.TRUE);
      case "ln" -> Sums.sum(rows, Exponentials.ln(x), Bit.TRUE);
      case "sqrt" -> Sums.sum(rows, Exponentials.sqrt(x), Bit.TRUE);
      case "sin" -> Sums.sum(rows, Angles.sin(x), Bit.TRUE);
      case "stats" -> Spread.correlation(rows, x, y, Bit.TRUE);
      default -> throw new IllegalArgumentException(workload);
    };
  }

  @Benchmark
  public byte[] dealer() {
    return Dealer.corrections(program.recipe(), ROWS, seed1, seed2, Party.TWO);
  }

  @Benchmark
  public Map<String, Limbs> partyOne() {
    return replay(Party.ONE);
  }

  @Benchmark
  public Map<String, Limbs> partyTwo() {
    return replay(Party.TWO);
  }

  private Map<String, Limbs> replay(Party party) {
    Execution.View view = recorded.of(party);
    Channel log =
        new Channel() {
          @Override
          public void send(int round, byte[] message) {}

          @Override
          public byte[] receive(int round, int length) {
            return view.received().get(round);
          }
        };
    return program.run(party, ROWS, view.inputs(), log, view.material());
  }
}
