package io.twofold.protocols.kernels;

import io.twofold.protocols.local.Exp2;
import io.twofold.protocols.local.Log2;
import io.twofold.protocols.local.SinCos;
import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Packed;
import io.twofold.protocols.ring.Ring;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Nanoseconds a row, on one core. Run it with {@code mvn -q -Pkernels -pl protocols test}. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(KernelBenchmark.ROWS)
@Fork(value = 1, jvmArgs = "-XX:+UseParallelGC")
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class KernelBenchmark {
  static final int ROWS = 1 << 16;

  private static final int FRACTION_BITS = 52;

  private final Prg prg = new Prg(Seed.random());
  private final Limbs a = prg.column(ROWS, 128);
  private final Limbs b = prg.column(ROWS, 128);

  @Benchmark
  public Limbs random128() {
    return prg.column(ROWS, 128);
  }

  @Benchmark
  public Limbs multiply64() {
    return Arithmetic.multiply(a, b, 64);
  }

  @Benchmark
  public Limbs multiply128() {
    return Arithmetic.multiply(a, b, 128);
  }

  @Benchmark
  public Limbs transpose64() {
    return Bitwise.slices(a.limb(0));
  }

  @Benchmark
  public Limbs packAndUnpack77() {
    Packed packed = new Packed(77L * ROWS);
    packed.put(0, Ring.INTEGER, a, ROWS, 77);
    return Packed.from(packed.toBytes()).get(0, Ring.INTEGER, ROWS, 77);
  }

  @Benchmark
  public Limbs exp2() {
    return Exp2.of(a, FRACTION_BITS);
  }

  @Benchmark
  public Limbs log2() {
    return Log2.ofMantissa(a, FRACTION_BITS);
  }

  @Benchmark
  public Limbs sine() {
    return SinCos.sine(a, FRACTION_BITS);
  }
}
