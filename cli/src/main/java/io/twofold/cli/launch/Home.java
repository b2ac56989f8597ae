package io.twofold.cli.launch;

import io.twofold.party.CompilerDirectives;
import io.twofold.protocols.Failure;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.KafkaException;

/** The installed files: Spark's jars, the job jars and the settings. */
public record Home(Path root) {
  private static final String LOG_LEVEL = "twofold.logLevel";

  /** The one that bin/twofold names. */
  public static Home current() {
    String root = System.getProperty("twofold.home");
    if (root == null) {
      throw new Failure("Twofold does not know where it is installed.", "Start it as bin/twofold.");
    }
    return new Home(Path.of(root));
  }

  /** Call it before anything logs. The processes that this one starts log alike. */
  public void configureLogging(boolean verbose) {
    System.setProperty("log4j2.configurationFile", loggingFile());
    if (System.getProperty(LOG_LEVEL) == null) {
      System.setProperty(LOG_LEVEL, verbose ? "warn" : "off");
    }
  }

  List<String> jvmOptions() {
    List<String> options = new ArrayList<>();
    options.add("@" + root.resolve("conf/jvm.options"));
    options.add("-Dlog4j2.configurationFile=" + loggingFile());
    options.add("-D" + LOG_LEVEL + "=" + System.getProperty(LOG_LEVEL, "off"));
    Path classes = root.resolve("conf/classes.jsa");
    if (Files.exists(classes)) {
      options.add("-XX:SharedArchiveFile=" + classes);
    }
    return options;
  }

  /** Keeps the optimising compiler to the code that a party runs for each row. */
  String partyCompilerOption() {
    return "-D" + CompilerDirectives.PROPERTY + "=" + root.resolve("conf/party.jit");
  }

  String sparkClassPath() {
    return root.resolve("jars") + "/*";
  }

  static String kafkaClientJar() {
    URL jar = KafkaException.class.getProtectionDomain().getCodeSource().getLocation();
    return Path.of(URI.create(jar.toString())).toString();
  }

  Path jarOf(Job job) {
    return root.resolve("jobs").resolve(job.jar());
  }

  private String loggingFile() {
    return root.resolve("conf/log4j2.properties").toUri().toString();
  }
}
