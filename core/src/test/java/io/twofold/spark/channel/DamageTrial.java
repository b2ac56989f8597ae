package io.twofold.spark.channel;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Gives a reader damaged copies of its file. */
public final class DamageTrial {
  private static final long MAX_ALLOCATED = 256 << 20;

  private DamageTrial() {}

  /** Each read gives a clear error or, where the damage missed the content, the very same value. */
  public static void assertOnlyClearErrors(Path file, int trials, Supplier<?> reader)
      throws IOException {
    ThreadMXBean memory = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Object intact = reader.get();
    byte[] original = Files.readAllBytes(file);
    Mangler mangler = new Mangler(trials);
    int errors = 0;
    for (int trial = 0; trial < trials; trial++) {
      Files.write(file, mangler.mangle(original));
      long before = memory.getCurrentThreadAllocatedBytes();
      try {
        assertThat(reader.get()).as("trial %s", trial).isEqualTo(intact);
      } catch (Refusal | Failure e) {
        assertThat(e.getMessage()).contains(file.toString()).hasLineCount(2);
        errors++;
      }
      assertThat(memory.getCurrentThreadAllocatedBytes() - before).isLessThan(MAX_ALLOCATED);
    }
    assertThat(errors).isGreaterThan(trials / 2);
    Files.write(file, original);
  }
}
