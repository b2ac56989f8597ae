package io.twofold.cli.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A real process that a test starts, and kills with all that it has started. */
record Jvm(Process process, Path log) implements AutoCloseable {
  /** These processes are too short-lived for the optimising compiler to pay. */
  static final List<String> QUICK = List.of("-XX:TieredStopAtLevel=1", "-XX:-UsePerfData");

  /** The command that runs a class of the tests. */
  static ProcessBuilder of(Class<?> main, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(QUICK);
    command.addAll(List.of("-Xmx1g", "-XX:+UseSerialGC"));
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.startsWith("--add-opens"))
        .forEach(command::add);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command);
  }

  /** The checkout's own command, run in a folder. Only the flags are parted at spaces. */
  static ProcessBuilder twofold(Path folder, String flags, String... more) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("twofold.checkout"), "bin/twofold").toString());
    command.addAll(List.of(flags.split(" ")));
    command.addAll(List.of(more));
    ProcessBuilder process = new ProcessBuilder(command).directory(folder.toFile());
    process.environment().put("TWOFOLD_NO_BUILD", "1");
    process.environment().put("TMPDIR", folder.toString());
    process.environment().put("JAVA_TOOL_OPTIONS", String.join(" ", QUICK));
    return process;
  }

  static Jvm start(ProcessBuilder command, Path log) {
    try {
      command.redirectErrorStream(true).redirectOutput(log.toFile());
      return new Jvm(command.start(), log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** For a started class: ends it if the test's JVM dies first, and so closes its input. */
  static void endWithParent() {
    Thread watcher =
        new Thread(
            () -> {
              try {
                System.in.readAllBytes();
                System.exit(3);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    watcher.setDaemon(true);
    watcher.start();
  }

  String output() {
    try {
      return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for a condition, and fails with the process's output if that ends first. */
  void awaitUntil(String what, BooleanSupplier condition) {
    Trials.awaitTrue(
        what,
        () -> {
          assertThat(process.isAlive()).as(this::output).isTrue();
          return condition.getAsBoolean();
        });
  }

  /** Whether it has ended, which it must have done well. */
  boolean hasSucceeded() {
    if (process.isAlive()) {
      return false;
    }
    assertThat(process.exitValue()).as(this::output).isZero();
    return true;
  }

  /** SIGKILL. */
  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.toHandle().destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }
}
