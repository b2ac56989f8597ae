package io.twofold.cli.launch;

import io.twofold.protocols.Failure;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** A process that does not outlive the block which started it. */
public final class Child implements AutoCloseable {
  private static final Duration GRACE = Duration.ofSeconds(5);

  private final Process process;

  private Child(Process process) {
    this.process = process;
  }

  public static Child start(ProcessBuilder builder) {
    try {
      return new Child(builder.start());
    } catch (IOException e) {
      throw new Failure(
          "Could not start spark-submit: " + e.getMessage() + ".",
          "Check the JDK, and give a long query with --file.",
          e);
    }
  }

  /** Hands over each line of its standard error and then its exit status, on another thread. */
  public void follow(Consumer<String> errors, IntConsumer ended) {
    Thread thread = new Thread(() -> ended.accept(drain(errors)), "twofold-child-" + process.pid());
    thread.setDaemon(true);
    thread.start();
  }

  private int drain(Consumer<String> errors) {
    try (BufferedReader lines = process.errorReader(StandardCharsets.UTF_8)) {
      lines.lines().forEach(errors);
    } catch (IOException | UncheckedIOException closed) {
      kill();
    }
    return process.onExit().join().exitValue();
  }

  public int await() throws InterruptedException {
    return process.waitFor();
  }

  /** Ends it at once, for a caller that itself removes all that the process wrote. */
  public void kill() {
    process.destroyForcibly();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, GRACE.toSeconds(), TimeUnit.SECONDS).join();
    process.destroyForcibly().onExit().join();
  }
}
