package io.twofold.party;

import io.twofold.spark.run.PartySettings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The limits that a party's operator puts on an analyst's SQL. */
public final class LimitFlags {
  @Option(
      names = "--plain-files",
      paramLabel = "DIR,...",
      description = "The only folders in which the SQL may read plain files; or none.")
  private List<String> plainFiles = new ArrayList<>();

  @Option(
      names = "--max-rows",
      paramLabel = "N",
      description =
          "The most rows that a join may make (default 50 million, or 4 times the tables').")
  private @Nullable String maxRows;

  @Option(
      names = "--max-bytes",
      paramLabel = "SIZE",
      description = "The most that a statement may send and take from the dealer (default 1t).")
  private @Nullable String maxBytes;

  /** The flags that were given, for another command that takes them. */
  public List<String> arguments() {
    List<String> arguments = new ArrayList<>();
    given("--plain-files", "--max-rows", "--max-bytes")
        .forEach((flag, value) -> arguments.add(flag + "=" + value));
    return arguments;
  }

  Map<String, String> settings() {
    String prefix = PartySettings.PREFIX;
    return given(prefix + "plainFiles", prefix + "maxRows", prefix + "maxBytes");
  }

  private Map<String, String> given(String forFiles, String forRows, String forBytes) {
    Map<String, String> given = new LinkedHashMap<>();
    if (!plainFiles.isEmpty()) {
      given.put(forFiles, String.join(",", plainFiles));
    }
    Optional.ofNullable(maxRows).ifPresent(value -> given.put(forRows, value));
    Optional.ofNullable(maxBytes).ifPresent(value -> given.put(forBytes, value));
    return given;
  }
}
