package io.twofold.party;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.JMRuntimeException;
import javax.management.ObjectName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands the JVM a file that says which code to optimise. The JVM's own option for that would write
 * to standard output, or else silence its errors too.
 */
public final class CompilerDirectives {
  /** The system property that names the file. */
  public static final String PROPERTY = "twofold.compilerDirectives";

  private static final Logger LOG = LoggerFactory.getLogger(CompilerDirectives.class);

  private CompilerDirectives() {}

  /** Only speed depends on it, so a JVM that does not take them runs on. */
  static void apply() {
    String file = System.getProperty(PROPERTY, "");
    if (file.isEmpty()) {
      return;
    }
    try {
      Object reply =
          ManagementFactory.getPlatformMBeanServer()
              .invoke(
                  new ObjectName("com.sun.management:type=DiagnosticCommand"),
                  "compilerDirectivesAdd",
                  new Object[] {new String[] {'"' + file + '"'}},
                  new String[] {String[].class.getName()});
      LOG.info("{}: {}", file, reply);
    } catch (JMException | JMRuntimeException e) {
      LOG.warn("This JVM takes no compiler directives: {}", e.toString());
    }
  }
}
