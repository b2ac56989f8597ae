package io.twofold.datasets.input;

import io.twofold.datasets.input.Findings.Kind;
import io.twofold.protocols.Refusal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import org.apache.commons.lang3.StringUtils;

/** Gathers the lines of an input that do not look like data, to name them all in one message. */
final class SuspectLines {
  private static final int SHOWN_CHARACTERS = 60;

  /** Beyond so many lines, the flag that lists them is no use to anyone. */
  private static final int MOST_LINES = 2000;

  private final ReadOptions options;
  private final List<String> causes = new ArrayList<>();
  private final List<String> ranges = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private int lines;
  private boolean tooWide;

  SuspectLines(ReadOptions options) {
    this.options = options;
  }

  /** The prefix is what a flag needs before its lines to mean this file alone, or empty. */
  void search(Grid.Origin origin, String prefix, SketchedTable table, IntPredicate declaredText) {
    LineRanges keptLines = options.keptLines().in(origin.file());
    BitSet kept = new BitSet();
    for (int i = 0; i < table.size(); i++) {
      kept.set(i, keptLines.contains(table.row(i).line));
    }
    Findings findings = new Findings(kept);
    Notes notes = new Notes(table, findings);
    notes.findAnywhere();
    TotalRows.find(table, declaredText, findings);
    notes.findByPlace(options.skippedLines().in(origin.file()));

    NavigableSet<Long> all = new TreeSet<>();
    byKind(table, findings.likely)
        .forEach(
            (kind, numbers) -> {
              all.addAll(numbers);
              causes.add(place(origin, numbers) + describe(kind, numbers, table));
            });
    tooWide |= findings.likely.keySet().stream().anyMatch(i -> table.row(i).oddWidth > table.width);
    lines += all.size();
    if (!all.isEmpty()) {
      ranges.add(argument(prefix, all));
    }
    byKind(table, findings.possible)
        .forEach((kind, numbers) -> warnings.add(warning(origin, prefix, kind, numbers)));
  }

  /** Refuses the lines that are likely no data, and returns warnings of the rest. */
  List<String> refuseOrWarn() {
    if (causes.isEmpty()) {
      return warnings;
    }
    String cause =
        (lines == 1 ? "A line does not look like data: " : "Some lines do not look like data:\n  ")
            + String.join("\n  ", causes)
            + (lines == 1 ? "." : "");
    if (lines > MOST_LINES) {
      throw new Refusal(
          cause, "Filter them out of the file, or give --keep-line 1- if every row is data.");
    }
    String skip = "--skip-line " + String.join(" --skip-line ", ranges);
    String them = lines == 1 ? "it" : "them";
    throw new Refusal(
        cause,
        "Give %s to leave %s out. ".formatted(skip, them)
            + (tooWide
                ? "If a line is data, quote its cells that hold the delimiter, or give --delimiter"
                    + " or --header-line."
                : "If a line is data, name it in --keep-line instead."));
  }

  static NavigableMap<Kind, NavigableSet<Long>> byKind(
      SketchedTable table, Map<Integer, Kind> rows) {
    NavigableMap<Kind, NavigableSet<Long>> lines = new TreeMap<>();
    rows.forEach(
        (row, kind) ->
            lines.computeIfAbsent(kind, none -> new TreeSet<>()).add(table.row(row).line));
    return lines;
  }

  private static String describe(Kind kind, NavigableSet<Long> numbers, SketchedTable table) {
    boolean one = numbers.size() == 1;
    if (kind == Kind.TOTAL || kind == Kind.NOTE) {
      return (one ? " looks like " : " each look like ") + kind.words;
    }
    if (!one) {
      return " have " + kind.words;
    }
    RowSketch row =
        table.rows.stream().filter(each -> each.line == numbers.first()).findFirst().orElseThrow();
    return " has %d %s, and the header %d"
        .formatted(row.oddWidth, row.oddWidth == 1 ? "cell" : "cells", table.width);
  }

  private static String warning(
      Grid.Origin origin, String prefix, Kind kind, NavigableSet<Long> numbers) {
    String place = place(origin, numbers);
    if (kind == Kind.SHORT) {
      return "Cells are missing at the end of %s, and were read as NULL.".formatted(place);
    }
    String argument = argument(prefix, numbers);
    return "%s may be %s, and %s read as data. To leave %s out, give --skip-line %s"
            .formatted(
                StringUtils.capitalize(place),
                kind.words,
                numbers.size() == 1 ? "was" : "were",
                numbers.size() == 1 ? "it" : "them",
                argument.length() - prefix.length() > SHOWN_CHARACTERS ? "N" : argument)
        + " (--keep-line ends this warning).";
  }

  private static String place(Grid.Origin origin, NavigableSet<Long> numbers) {
    return "%s%s %s of %s"
        .formatted(
            origin.noun(), numbers.size() == 1 ? "" : "s", brief(numbers), origin.file().name());
  }

  static String brief(NavigableSet<Long> numbers) {
    String all = LineRanges.format(numbers);
    return all.length() <= SHOWN_CHARACTERS
        ? all
        : all.substring(0, all.lastIndexOf(',', SHOWN_CHARACTERS)) + " and more";
  }

  /** Quoted for a shell where it must be. */
  private static String argument(String prefix, NavigableSet<Long> numbers) {
    String argument = prefix + LineRanges.format(numbers);
    return prefix.matches("[\\w./:=-]*") ? argument : "'" + argument.replace("'", "'\\''") + "'";
  }
}
