package io.twofold.cli;

import io.twofold.datasets.share.PseudonymKey;
import io.twofold.datasets.share.SharingOptions;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.text.StringTokenizer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the parties may learn of a table, and what may leave it. */
final class SharingFlags {
  @Option(
      names = "--public",
      paramLabel = "COL,...",
      description = "Both parties hold these columns in the clear. All others are secret.")
  private List<String> publicColumns = new ArrayList<>();

  @Option(
      names = "--category",
      paramLabel = "COL,...",
      description = "The list of distinct values is public; which row has which is not.")
  private List<String> categories = new ArrayList<>();

  @Option(
      names = "--unique",
      paramLabel = "COL,...",
      description =
          "Publish that no value repeats, which makes joins cheaper; A+B names a combination.")
  private List<String> unique = new ArrayList<>();

  @Option(
      names = "--range",
      paramLabel = "COL=LO:HI",
      description = "The public bounds (default: rounded outward to powers of two).")
  private List<String> ranges = new ArrayList<>();

  @Option(
      names = "--type",
      paramLabel = "COL=TYPE",
      description = "The SQL type, in place of the inferred one.")
  private List<String> types = new ArrayList<>();

  @Option(names = "--drop", paramLabel = "COL,...", description = "Leave these columns out.")
  private List<String> dropped = new ArrayList<>();

  @Option(
      names = "--pseudonym",
      paramLabel = "COL,...",
      description = "Public as an HMAC, for joins between owners.")
  private List<String> pseudonyms = new ArrayList<>();

  @Option(
      names = "--pseudonym-key",
      paramLabel = "FILE",
      description = "The key of the pseudonyms, which only the owners hold.")
  private @Nullable String pseudonymKey;

  @Option(
      names = "--min-group",
      paramLabel = "K",
      description = "Only aggregates over at least K rows may leave the table.")
  private int minGroup;

  @Option(names = "--allow-paper", description = "Accept the leak of the paper profile.")
  private boolean allowPaper;

  SharingOptions toOptions(Storage storage) {
    SharingOptions options =
        SharingOptions.DEFAULT
            .withPublic(split(publicColumns))
            .withCategory(split(categories))
            .withDropped(split(dropped))
            .withUnique(split(unique))
            .withMinGroup(minGroup);
    for (String range : ranges) {
      options = options.withRange(column(range, "--range COL=LO:HI"), value(range));
    }
    for (String type : types) {
      options = options.withType(column(type, "--type COL=TYPE"), value(type));
    }
    if (pseudonyms.isEmpty() != (pseudonymKey == null)) {
      throw new Refusal(
          "--pseudonym and --pseudonym-key go together.",
          "Give both. The owners can make a key with: openssl rand -hex 32 > pseudonym.key");
    }
    if (pseudonymKey != null) {
      options = options.withPseudonym(PseudonymKey.read(storage, pseudonymKey), split(pseudonyms));
    }
    return allowPaper ? options.withPaperAllowed() : options;
  }

  /** A name that has a comma is quoted as in SQL. */
  private static String[] split(List<String> lists) {
    return lists.stream()
        .flatMap(list -> new StringTokenizer(list, ',', '`').getTokenList().stream())
        .map(String::strip)
        .toArray(String[]::new);
  }

  private static String column(String assignment, String form) {
    int at = assignment.lastIndexOf('=');
    if (at < 1) {
      throw new Refusal(
          "'" + assignment + "' lacks a column or a value.",
          "Give " + form + ", once for each column.");
    }
    return assignment.substring(0, at).replace("`", "").strip();
  }

  private static String value(String assignment) {
    return assignment.substring(assignment.lastIndexOf('=') + 1);
  }
}
