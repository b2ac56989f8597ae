package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs real processes in a folder, with a temporary folder of their own, and ends them all. */
final class Shell implements AutoCloseable {
  static final Path CHECKOUT = Path.of(System.getProperty("twofold.checkout")).normalize();
  static final Path LAUNCHER = CHECKOUT.resolve("bin/twofold");

  private static final int PATIENCE_MINUTES = 10;

  private final Path folder;
  private final Path launcher;
  private final List<Process> started = new ArrayList<>();
  private boolean production;

  /** A command that has been started. */
  record Running(Process process, Path out, Path err) {
    Outcome await() throws IOException, InterruptedException {
      assertThat(process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES)).as("It ended").isTrue();
      return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
    }

    /** Waits until the command has come this far, and fails if it ends first. */
    void awaitUntil(Condition condition) throws IOException, InterruptedException {
      while (!condition.holds()) {
        assertThat(process.waitFor(100, TimeUnit.MILLISECONDS)).as(Files.readString(err)).isFalse();
      }
    }
  }

  interface Condition {
    boolean holds() throws IOException;
  }

  Shell(Path folder, Path launcher) throws IOException {
    this.folder = folder;
    this.launcher = launcher;
    Files.createDirectories(temporary());
  }

  /** Leaves the JVMs' flags as a user has them. */
  Shell withProductionFlags() {
    production = true;
    return this;
  }

  Path temporary() {
    return folder.resolve("tmp dir");
  }

  /** The flags are parted at spaces, and the further arguments are not. */
  Running start(String flags, String... more) throws IOException {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(flags.split(" ")));
    command.addAll(List.of(more));
    return start(command);
  }

  Outcome twofold(String flags, String... more) throws IOException, InterruptedException {
    return start(flags, more).await();
  }

  Running start(List<String> command) throws IOException {
    Path out = Files.createTempFile(folder, "command", ".out");
    Path err = Files.createTempFile(folder, "command", ".err");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().put("TWOFOLD_NO_BUILD", "1");
    builder.environment().put("TMPDIR", temporary().toString());
    if (production) {
      builder.environment().remove("JAVA_TOOL_OPTIONS");
    } else {
      // These JVMs end before the optimising compiler would pay.
      builder.environment().put("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1");
    }
    builder.environment().remove("SPARK_LOCAL_IP");
    started.add(builder.start());
    return new Running(started.get(started.size() - 1), out, err);
  }

  @Override
  public void close() {
    for (Process process : started) {
      List<ProcessHandle> family = new ArrayList<>(process.descendants().toList());
      family.add(process.toHandle());
      family.forEach(ProcessHandle::destroyForcibly);
      process.onExit().join();
    }
  }
}
