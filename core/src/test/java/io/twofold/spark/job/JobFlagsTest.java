package io.twofold.spark.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Refusal;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

class JobFlagsTest {
  @Command(name = "deal")
  private static final class Job {
    @Mixin private JobFlags flags = new JobFlags();
  }

  private final StringWriter notices = new StringWriter();

  private int statusAfter(Throwable cause, String... args) {
    Job job = new Job();
    Runnable work =
        () -> {
          throw new IllegalStateException("A task failed on 3700", cause);
        };
    return job.flags.run(job, work, new PrintWriter(notices, true), args);
  }

  @Test
  void aWrappedRefusalKeepsItsWordsAndItsStatus() {
    assertThat(statusAfter(new Refusal("Cause.", "Fix."))).isEqualTo(2);
    assertThat(notices.toString().lines()).containsExactly("Cause.", "Fix.");
  }

  @Test
  void theOutermostOwnErrorCounts() {
    assertThat(statusAfter(new Failure("Outer.", "Fix.", new Refusal("Inner.", "Fix.")))).isOne();
    assertThat(notices.toString().lines()).containsExactly("Outer.", "Fix.");
  }

  @Test
  void anotherErrorIsNamedWithoutItsMessage() {
    assertThat(statusAfter(new ArithmeticException("3700 is too large"))).isOne();
    assertThat(notices.toString()).contains("ArithmeticException").doesNotContain("3700");
  }

  @Test
  void aFullHeapNamesItsSetting() {
    assertThat(statusAfter(new OutOfMemoryError())).isOne();
    assertThat(notices.toString()).contains("spark.driver.memory");
  }

  @Test
  void anUnknownFlagIsRefusedBeforeTheWork() {
    assertThat(statusAfter(new OutOfMemoryError(), "--zzz")).isEqualTo(2);
    assertThat(notices.toString()).contains("--zzz", "See deal --help.");
  }
}
