package io.twofold.spark.job;

import io.twofold.protocols.OwnError;
import io.twofold.protocols.Refusal;
import io.twofold.spark.shim.SparkVersion;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The flags of every job, and its way from arguments to an exit status. */
public final class JobFlags {
  private static final int FAILED = 1;
  private static final int REFUSED = 2;

  @Option(names = "--master", paramLabel = "URL", description = "The Spark master.")
  private @Nullable String master;

  @Option(names = "--conf", paramLabel = "KEY=VALUE", description = "A Spark setting.")
  private Map<String, String> conf = new LinkedHashMap<>();

  @Option(names = "--verbose", description = "Show the stack trace of an error.")
  private boolean verbose;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  private boolean help;

  /** A new map of the Spark settings that were given. */
  public Map<String, String> settings() {
    Map<String, String> settings = new LinkedHashMap<>(conf);
    if (master != null) {
      settings.put("spark.master", master);
    }
    return settings;
  }

  /** Parses the arguments into the job that has these flags, and does its work. */
  public int run(Object job, Runnable work, PrintWriter notices, String... args) {
    CommandLine command = new CommandLine(job).setExpandAtFiles(false);
    try {
      command.parseArgs(args);
      if (help) {
        command.usage(System.out);
      } else {
        SparkVersion.requireSupported();
        work.run();
      }
      return 0;
    } catch (CommandLine.ParameterException e) {
      notices.println(e.getMessage());
      if (!CommandLine.UnmatchedArgumentException.printSuggestions(e, notices)) {
        notices.println("See " + command.getCommandName() + " --help.");
      }
      return REFUSED;
    } catch (Exception | VirtualMachineError e) {
      Optional<RuntimeException> own = OwnError.in(e);
      notices.println(
          own.map(Throwable::getMessage).orElseGet(() -> describe(command.getCommandName(), e)));
      if (verbose) {
        e.printStackTrace(notices);
      }
      return own.orElse(null) instanceof Refusal ? REFUSED : FAILED;
    }
  }

  /** Leaves out the error's message, which may hold a secret. */
  private static String describe(String job, Throwable error) {
    Throwable root = ExceptionUtils.getRootCause(error);
    return root instanceof OutOfMemoryError
        ? "The " + job + " ran out of memory.\nGive it more, as in --conf spark.driver.memory=8g."
        : "The %s met an unexpected %s.\nGive --verbose to see where."
            .formatted(job, root.getClass().getName());
  }
}
