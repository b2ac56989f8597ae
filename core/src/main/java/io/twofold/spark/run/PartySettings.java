package io.twofold.spark.run;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.job.Nearest;
import io.twofold.spark.triples.ByteSize;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code spark.twofold.*} settings. One without a default is refused when it is asked for. */
public final class PartySettings {
  public static final String PREFIX = "spark.twofold.";

  private static final List<String> NAMES =
      List.of(
          "party",
          "run",
          "data",
          "out",
          "triples",
          "kafka",
          "kafkaProperties",
          "topic",
          "key",
          "peerKey",
          "dealerKey",
          "profile",
          "timeout",
          "stallSeconds",
          "lanes",
          "blocksInFlight",
          "waveBytes",
          "progress",
          "plainFiles",
          "maxRows",
          "maxBytes",
          "maxJoinRows",
          "fitPasses",
          "moveMemory");
  private static final Pattern KAFKA_NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,199}");

  private static final long TASK_BYTES = 192L << 20;

  private final Map<String, String> values;

  private PartySettings(Map<String, String> values) {
    this.values = Map.copyOf(values);
  }

  /** Picks Twofold's settings out of a Spark configuration, and refuses any that it lacks. */
  public static PartySettings from(Map<String, String> conf) {
    Map<String, String> values = new HashMap<>();
    conf.forEach(
        (key, value) -> {
          if (key.startsWith(PREFIX)) {
            values.put(known(key.substring(PREFIX.length())), value);
          }
        });
    return new PartySettings(values);
  }

  private static String known(String name) {
    if (NAMES.contains(name)) {
      return name;
    }
    String meant = Nearest.to(name, NAMES);
    throw new Refusal(
        "There is no setting " + PREFIX + name + ".", "Did you mean " + PREFIX + meant + "?");
  }

  public Party party() {
    return Party.of(whole("party", required("party"), Integer.MAX_VALUE));
  }

  public String runName() {
    return kafkaName("run", required("run"));
  }

  /** The folder of share tables. */
  public String data() {
    return required("data");
  }

  /** The folder for result shares. */
  public String out() {
    return required("out");
  }

  public Profile profile() {
    return Profile.parse(values.getOrDefault("profile", "sealed"));
  }

  /** The folders and key files that belong to Twofold, as far as they were given. */
  public List<String> ownPaths() {
    return Stream.of("data", "triples", "out", "key", "peerKey", "dealerKey", "kafkaProperties")
        .map(values::get)
        .filter(path -> path != null && !path.isBlank())
        .toList();
  }

  /** The only folders in which a script may read plain files; empty if it is not confined. */
  public Optional<List<String>> plainFiles() {
    return Optional.ofNullable(values.get("plainFiles"))
        .map(
            all ->
                Stream.of(all.split(",", -1))
                    .filter(path -> !path.isBlank() && !path.equals("none"))
                    .toList());
  }

  public OptionalLong maxRows() {
    return rows("maxRows");
  }

  public OptionalLong maxJoinRows() {
    return rows("maxJoinRows");
  }

  public Optional<Integer> fitPasses() {
    return Optional.ofNullable(values.get("fitPasses"))
        .map(value -> whole("fitPasses", value, 200));
  }

  private OptionalLong rows(String name) {
    String value = values.get(name);
    if (value != null && !value.matches("0*[1-9][0-9]{0,14}")) {
      throw invalid(name, value, "a whole number of rows, such as 200000000");
    }
    return value == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(value));
  }

  /** The size up to which the driver permutes a table itself. */
  public long moveMemory() {
    return ByteSize.parse(
        values.getOrDefault("moveMemory", Blocks.DEFAULT_MEMORY), Blocks.MEMORY_SETTING);
  }

  /**
   * The memory for a sort's steps on the driver. They send up to four times as much in one wave.
   */
  public long heldBytes() {
    return Math.min(2 * moveMemory(), waveBytes() / 4);
  }

  public OptionalLong maxBytes() {
    String value = values.get("maxBytes");
    return value == null
        ? OptionalLong.empty()
        : OptionalLong.of(ByteSize.parse(value, PREFIX + "maxBytes"));
  }

  /** Whether a setting, named without the prefix, was given. */
  public boolean has(String name) {
    return values.containsKey(known(name));
  }

  /** Refuses now, and not in mid-run, whatever a run needs that is missing or malformed. */
  void checkForRun() {
    party();
    runName();
    triples();
    profile();
    timeout();
    stall();
    lanes();
    blocksInFlight(0);
    waveBytes();
    moveMemory();
    notices();
  }

  public String triples() {
    return required("triples");
  }

  String kafka() {
    return required("kafka");
  }

  Optional<String> kafkaProperties() {
    return Optional.ofNullable(values.get("kafkaProperties"));
  }

  /** A topic that was made beforehand. */
  Optional<String> topic() {
    return Optional.ofNullable(values.get("topic")).map(name -> kafkaName("topic", name));
  }

  String key() {
    return required("key");
  }

  String peerKey() {
    return required("peerKey");
  }

  /** The public key of a dealer service. */
  Optional<String> dealerKey() {
    return Optional.ofNullable(values.get("dealerKey"));
  }

  /** How long an absent peer is awaited. */
  Duration timeout() {
    return Duration.ofSeconds(whole("timeout", values.getOrDefault("timeout", "300"), 100_000_000));
  }

  /** How long a task waits in silence before it gives up its slot. */
  Duration stall() {
    return Duration.ofSeconds(
        whole("stallSeconds", values.getOrDefault("stallSeconds", "15"), 86_400));
  }

  /** The most tasks that a stage runs at once. */
  int lanes() {
    return whole("lanes", values.getOrDefault("lanes", "256"), 4096);
  }

  /** By default, as many as fit a task's share of memory, for blocks that each take this much. */
  int blocksInFlight(long blockBytes) {
    long fitting = Math.max(3, Math.min(8, TASK_BYTES / Math.max(1, blockBytes)));
    return whole(
        "blocksInFlight", values.getOrDefault("blocksInFlight", Long.toString(fitting)), 64);
  }

  /** About how much traffic stays on the broker before it is deleted. */
  long waveBytes() {
    return ByteSize.parse(values.getOrDefault("waveBytes", "1g"), PREFIX + "waveBytes");
  }

  /** Where words of progress go. */
  public Consumer<String> notices() {
    String value = values.getOrDefault("progress", "true");
    return switch (value.toLowerCase(Locale.ROOT)) {
      case "true" -> System.err::println;
      case "false" -> notice -> {};
      default -> throw invalid("progress", value, "true or false");
    };
  }

  private String required(String name) {
    String value = values.get(name);
    if (value == null || value.isBlank()) {
      throw new Refusal(
          "The setting " + PREFIX + name + " is missing.",
          "Give it with --conf " + PREFIX + name + "=VALUE.");
    }
    return value;
  }

  private static String kafkaName(String name, String value) {
    if (!KAFKA_NAME.matcher(value).matches()) {
      throw invalid(name, value, "a letter or digit, then up to 199 of those or of . _ -");
    }
    return value;
  }

  private static int whole(String name, String value, int most) {
    int number = value.matches("[0-9]{1,9}") ? Integer.parseInt(value) : 0;
    if (number < 1 || number > most) {
      throw invalid(
          name, value, name.equals("party") ? "1 or 2" : "a whole number from 1 to " + most);
    }
    return number;
  }

  private static Refusal invalid(String name, String value, String allowed) {
    return new Refusal(
        "'" + value + "' is no value for " + name + " (" + PREFIX + name + ").",
        "Give " + allowed + ".");
  }
}
