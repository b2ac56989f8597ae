package io.twofold.cli;

import io.twofold.datasets.output.TextTable;
import io.twofold.spark.storage.Storage;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A subcommand that runs in this process. It returns the exit status. */
@Command(sortOptions = false)
abstract class Subcommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  final void warn(String warning) {
    err().println("Warning: " + TextTable.harmless(warning));
  }

  /** A {@code -Dspark.hadoop.*} option counts here too, as in the commands that start Spark. */
  static Storage storage() {
    String prefix = "spark.hadoop.";
    Configuration settings = new Configuration();
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith(prefix)) {
        settings.set(name.substring(prefix.length()), System.getProperty(name));
      }
    }
    return new Storage(settings);
  }
}
