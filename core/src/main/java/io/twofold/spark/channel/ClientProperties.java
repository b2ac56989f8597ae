package io.twofold.spark.channel;

import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** A site's Kafka client properties, less those that would clash with how Twofold uses Kafka. */
final class ClientProperties {
  static final ClientProperties NONE = new ClientProperties(Map.of());

  private static final int MAX_FILE_BYTES = 1 << 20;

  /** Besides these, every {@code group.*} setting is left out. */
  private static final Set<String> LEFT_OUT =
      Set.of(
          "bootstrap.controllers",
          "transactional.id",
          "transaction.two.phase.commit.enable",
          "partitioner.class",
          // Each must exceed request.timeout.ms, and Kafka raises it to fit only if it is not set.
          "default.api.timeout.ms",
          "delivery.timeout.ms",
          // Their defaults have room for Twofold's messages.
          "buffer.memory",
          "max.request.size");

  /** Earlier job jars renamed Kafka's packages, and a site may have written those names. */
  private static final String RENAMED_PACKAGE = "io.twofold.shaded.kafka.";

  private static final String PACKAGE = "org.apache.kafka.";
  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i).*(password|secret|jaas|credential|\\.key$|\\.token$|user\\.info).*");
  private static final Pattern JAAS_VALUE = Pattern.compile("=\\s*(?:\"([^\"]+)\"|([^\\s;\"]+))");

  private final Map<String, String> given;

  private ClientProperties(Map<String, String> given) {
    this.given = given;
  }

  static ClientProperties read(Storage storage, Path file) {
    Properties properties = new Properties();
    String text = new String(storage.read(file, MAX_FILE_BYTES), StandardCharsets.UTF_8);
    try {
      properties.load(new StringReader(text.replaceFirst("^\uFEFF", "")));
    } catch (IOException | IllegalArgumentException e) {
      throw new Refusal(
          Storage.show(file) + " is not a Java properties file.",
          "Write one name=value on each line, and double every backslash.");
    }
    Map<String, String> given = new HashMap<>();
    for (String name : properties.stringPropertyNames()) {
      given.put(name, properties.getProperty(name).replace(RENAMED_PACKAGE, PACKAGE));
    }
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith(RENAMED_PACKAGE)) {
        System.getProperties()
            .putIfAbsent(name.replace(RENAMED_PACKAGE, PACKAGE), System.getProperty(name, ""));
      }
    }
    return new ClientProperties(given);
  }

  Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>(given);
    settings.keySet().removeIf(name -> LEFT_OUT.contains(name) || name.startsWith("group."));
    return settings;
  }

  /** Blanks out of an error's text whatever in the file may be a secret. */
  String redact(String text) {
    List<String> secrets =
        given.entrySet().stream()
            .flatMap(setting -> secretsIn(setting.getKey(), setting.getValue().strip()))
            .filter(secret -> !secret.isEmpty())
            .sorted(Comparator.comparing(String::length).reversed())
            .toList();
    String redacted = text;
    for (String secret : secrets) {
      redacted =
          redacted.replaceAll(
              "(?<!\\p{Alnum})" + Pattern.quote(secret) + "(?!\\p{Alnum})", "[hidden]");
    }
    return redacted;
  }

  /** A value with = or @ in it may be two lines run together, or a URL with a login. */
  private static Stream<String> secretsIn(String name, String value) {
    if (!SECRET_NAME.matcher(name).matches() && !value.contains("=") && !value.contains("@")) {
      return Stream.empty();
    }
    return Stream.concat(
        Stream.of(value),
        JAAS_VALUE.matcher(value).results().map(m -> m.group(m.group(1) != null ? 1 : 2)));
  }
}
