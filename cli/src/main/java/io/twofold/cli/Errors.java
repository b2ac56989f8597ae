package io.twofold.cli;

import io.twofold.datasets.output.TextTable;
import io.twofold.protocols.OwnError;
import io.twofold.protocols.Refusal;
import java.io.PrintWriter;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Turns errors into a few lines that name the cause and the fix, and into an exit status. */
final class Errors {
  private static final int FAILED = 1;
  private static final int REFUSED = 2;

  private Errors() {}

  static int report(Throwable error, PrintWriter err, boolean verbose) {
    if (error instanceof ReportedExit exit) {
      return exit.status();
    }
    Throwable known = OwnError.in(error).orElse(null);
    if (known != null) {
      String.valueOf(known.getMessage()).lines().map(TextTable::harmless).forEach(err::println);
    } else if (ExceptionUtils.getRootCause(error) instanceof OutOfMemoryError) {
      err.println("Twofold ran out of memory.");
      err.println("Give it more, as in TWOFOLD_JAVA_OPTS=-Xmx8g.");
    } else {
      // Only Twofold's own messages are known to hold no data.
      err.println(
          "Twofold met an unexpected "
              + ExceptionUtils.getRootCause(error).getClass().getName()
              + ".");
      err.println("Give --verbose to see where.");
    }
    if (verbose) {
      error.printStackTrace(err);
    }
    err.flush();
    return known instanceof Refusal ? REFUSED : FAILED;
  }

  /** A misspelt flag is reported first, since it is often why another one is missing. */
  static int reportUsage(ParameterException error) {
    CommandLine command = error.getCommandLine();
    CommandSpec spec = command.getCommandSpec();
    PrintWriter err = command.getErr();
    String help = "See " + spec.qualifiedName() + " --help.";
    List<String> unmatched =
        error instanceof CommandLine.UnmatchedArgumentException unknown
            ? unknown.getUnmatched()
            : command.getUnmatchedArguments();
    if (unmatched.isEmpty()) {
      err.println(String.valueOf(error.getMessage()).replaceFirst("\\.?$", "."));
      err.println(help);
    } else if (unmatched.get(0).startsWith("-")) {
      String flag = StringUtils.substringBefore(unmatched.get(0), "=");
      err.println(spec.qualifiedName() + " has no flag " + flag + ".");
      err.println(meant(flag, spec.optionsMap().keySet()).orElse(help));
    } else if (spec.parent() == null) {
      err.println("There is no command '" + unmatched.get(0) + "'.");
      err.println(meant(unmatched.get(0), spec.subcommands().keySet()).orElse(help));
    } else {
      err.println(spec.qualifiedName() + " has no use for '" + unmatched.get(0) + "'.");
      err.println("Quote a glob or a name with spaces, and part columns with commas. " + help);
    }
    err.flush();
    return REFUSED;
  }

  private static Optional<String> meant(String given, Collection<String> names) {
    Comparator<String> nearest = Comparator.comparingInt(name -> distance(given, name));
    return names.stream()
        .min(nearest)
        .filter(name -> distance(given, name) <= Math.max(2, given.length() / 3))
        .map(name -> "Did you mean " + name + "?");
  }

  private static int distance(String given, String name) {
    return given.length() > 3 && name.startsWith(given)
        ? 1
        : LevenshteinDistance.getDefaultInstance().apply(given, name);
  }
}
