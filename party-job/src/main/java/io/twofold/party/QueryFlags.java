package io.twofold.party;

import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.storage.Storage;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say what is to be computed, which both parties and the plan give alike. */
final class QueryFlags {
  private static final int MAX_SCRIPT_BYTES = 16 << 20;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "This party's share tables.")
  private String data;

  @Option(names = "--sql", arity = "1..*", paramLabel = "TEXT", description = "The statements.")
  private List<String> statements = new ArrayList<>();

  @Option(names = "--file", paramLabel = "SCRIPT", description = "Statements parted by semicolons.")
  private @Nullable String script;

  @Option(
      names = "--profile",
      paramLabel = "P",
      description = "sealed (the default), or paper, which leaks.")
  private @Nullable String profile;

  @Mixin private LimitFlags limits = new LimitFlags();

  /** Checks the flags before Spark starts, which takes seconds. */
  Map<String, String> settings() {
    if (statements.isEmpty() == (script == null)) {
      throw new Refusal("There must be one source of SQL.", "Give --sql TEXT or --file SCRIPT.");
    }
    Map<String, String> settings = new LinkedHashMap<>(Map.of(PartySettings.PREFIX + "data", data));
    if (profile != null) {
      settings.put(PartySettings.PREFIX + "profile", Profile.parse(profile).label());
    }
    settings.putAll(limits.settings());
    return settings;
  }

  List<String> scripts(SparkSession spark) {
    return script == null ? statements : List.of(read(spark, script));
  }

  /** In UTF-8, unless a byte-order mark says otherwise. */
  private static String read(SparkSession spark, String script) {
    Storage storage = new Storage(spark.sparkContext().hadoopConfiguration());
    if (!storage.exists(storage.qualify(script))) {
      throw new Refusal("There is no script at " + script + ".", "Check --file.");
    }
    byte[] bytes = storage.read(storage.qualify(script), MAX_SCRIPT_BYTES);
    boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
    try {
      String text =
          (wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
              .newDecoder()
              .decode(ByteBuffer.wrap(bytes))
              .toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new Refusal("The script " + script + " is not in UTF-8.", "Save it as UTF-8.");
    }
  }
}
