package io.twofold.datasets.share;

import io.twofold.datasets.share.SharingOptions.Flag;
import io.twofold.datasets.share.SharingOptions.Rule;
import io.twofold.datasets.source.Input;
import io.twofold.datasets.source.Input.Wanted.Role;
import io.twofold.datasets.value.ColumnType;
import io.twofold.datasets.value.Limits;
import io.twofold.protocols.Refusal;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/**
 * What the flags say about one column that is kept.
 *
 * @param range its declared bounds as {@code LO:HI}, or null
 */
record ColumnChoice(Input.Wanted column, Exposure exposure, @Nullable String range)
    implements Serializable {

  /** Refuses a flag that names a column which none of the tables has. */
  static void requireKnown(Map<String, Input> tables, SharingOptions options) {
    List<String> known = new ArrayList<>();
    List<String> qualified = new ArrayList<>();
    tables.forEach(
        (table, input) -> {
          known.addAll(input.columnNames());
          input.columnNames().forEach(name -> qualified.add(table + "." + name));
        });
    List<String> bare = List.copyOf(known);
    known.addAll(qualified);
    Set<String> folded = new HashSet<>(known.stream().map(ColumnChoice::fold).toList());
    for (Rule rule : options.rules()) {
      boolean combination =
          rule.flag() == Flag.UNIQUE
              && tables.entrySet().stream()
                  .anyMatch(
                      each ->
                          !placesOf(rule.column(), each.getKey(), each.getValue().columnNames())
                              .isEmpty());
      if (!folded.contains(fold(rule.column())) && !combination) {
        throw new Refusal(
            "%s names the column '%s', which no table has."
                .formatted(show(rule.flag()), rule.column()),
            suggestion(fold(rule.column()), known, bare));
      }
    }
  }

  /**
   * The places of a column, or of those of a combination A+B; none unless the table has them all.
   */
  static List<Integer> placesOf(String key, String table, List<String> names) {
    List<String> bare = names.stream().map(ColumnChoice::fold).toList();
    List<String> qualified = names.stream().map(name -> fold(table + "." + name)).toList();
    ToIntFunction<String> place =
        name -> Math.max(bare.indexOf(fold(name.strip())), qualified.indexOf(fold(name.strip())));
    Stream<String> parts =
        place.applyAsInt(key) >= 0 ? Stream.of(key) : Stream.of(key.split("\\+", -1));
    List<Integer> places = parts.map(place::applyAsInt).distinct().toList();
    return places.contains(-1) ? List.of() : places;
  }

  static List<ColumnChoice> of(String table, List<String> names, SharingOptions options) {
    List<ColumnChoice> kept = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      Map<Flag, String> flags = flagsOn(table, name, options);
      if (flags.containsKey(Flag.DROP)) {
        continue;
      }
      if (!seen.add(fold(name))) {
        throw new Refusal(
            "The table " + table + " has two columns named '" + name + "'.",
            "Rename one of them; SQL does not tell letter cases apart.");
      }
      String type = flags.get(Flag.TYPE);
      ColumnType declared = type == null ? null : ColumnType.parse(type);
      Exposure exposure = exposure(name, flags);
      String range = flags.get(Flag.RANGE);
      Input.Wanted wanted = new Input.Wanted(i, name, declared, role(exposure, range != null));
      kept.add(new ColumnChoice(wanted, exposure, range));
    }
    if (kept.isEmpty() || kept.size() > Limits.COLUMNS) {
      throw new Refusal(
          "The table " + table + " would have " + kept.size() + " columns.",
          "Keep from 1 to " + Limits.COLUMNS + " of them; --drop leaves columns out.");
    }
    return kept;
  }

  /** A flag on TABLE.COL goes before one on the bare name. */
  private static Map<Flag, String> flagsOn(String table, String name, SharingOptions options) {
    Map<Flag, String> flags = new EnumMap<>(Flag.class);
    for (String spelling : List.of(fold(name), fold(table + "." + name))) {
      Map<Flag, String> given = new EnumMap<>(Flag.class);
      for (Rule rule : options.rules()) {
        if (fold(rule.column()).equals(spelling)) {
          String before = given.put(rule.flag(), rule.value());
          if (before != null && !before.equals(rule.value())) {
            throw new Refusal(
                show(rule.flag()) + " is given twice for the column '" + name + "'.", "Keep one.");
          }
        }
      }
      flags.putAll(given);
    }
    return flags;
  }

  private static Exposure exposure(String name, Map<Flag, String> flags) {
    List<Flag> given =
        List.of(Flag.PUBLIC, Flag.CATEGORY, Flag.PSEUDONYM).stream()
            .filter(flags::containsKey)
            .toList();
    if (given.size() > 1) {
      throw new Refusal(
          "Both %s and %s name the column '%s'."
              .formatted(show(given.get(0)), show(given.get(1)), name),
          "Keep the one that says what the parties may see.");
    }
    return given.isEmpty() ? Exposure.SECRET : Exposure.valueOf(given.get(0).name());
  }

  /** Only a quantity has a range. */
  private static Role role(Exposure exposure, boolean ranged) {
    return switch (exposure) {
      case SECRET -> Role.MEASURE;
      case PUBLIC -> ranged ? Role.MEASURE : Role.PUBLIC;
      case CATEGORY -> ranged ? Role.MEASURE : Role.CATEGORY;
      case PSEUDONYM -> Role.PSEUDONYM;
    };
  }

  private static String suggestion(String given, List<String> known, List<String> bare) {
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    return known.stream()
        .min(Comparator.comparing(name -> distance.apply(given, fold(name))))
        .filter(name -> distance.apply(given, fold(name)) <= Math.max(2, given.length() / 3))
        .map(name -> "Did you mean '" + name + "'?")
        .orElse(
            "The columns are: "
                + String.join(", ", bare.stream().distinct().limit(40).toList())
                + (bare.size() > 40 ? ", and more." : "."));
  }

  private static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }

  private static String show(Flag flag) {
    return "--" + flag.name().toLowerCase(Locale.ROOT);
  }
}
