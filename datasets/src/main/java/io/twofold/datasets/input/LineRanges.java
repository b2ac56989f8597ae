package io.twofold.datasets.input;

import io.twofold.protocols.Refusal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The lines that a flag names, as in {@code 5,7-9,20-} or {@code north.csv:5-6}. */
public record LineRanges(List<Range> ranges) implements Serializable {
  public static final LineRanges NONE = new LineRanges(List.of());

  private static final Pattern RANGE = Pattern.compile("(\\d{1,18})(-(\\d{1,18})?)?");

  /**
   * Lines from one to another, both included.
   *
   * @param file how the file's path ends, or empty for every file
   */
  public record Range(String file, long from, long to) implements Serializable {}

  public LineRanges {
    ranges = List.copyOf(ranges);
  }

  /** Reads each value that the flag was given. */
  public static LineRanges parse(String flag, List<String> values) {
    List<Range> ranges = new ArrayList<>();
    for (String value : values) {
      int colon = value.lastIndexOf(':');
      String file = value.substring(0, Math.max(0, colon)).replaceFirst("^\\./", "");
      for (String item : value.substring(colon + 1).split(",", -1)) {
        Matcher range = RANGE.matcher(item.strip());
        if (!range.matches()) {
          throw malformed(flag, value);
        }
        long from = Long.parseLong(range.group(1));
        long open = range.group(2) == null ? from : Long.MAX_VALUE;
        long to = range.group(3) == null ? open : Long.parseLong(range.group(3));
        if (to < from) {
          throw malformed(flag, value);
        }
        ranges.add(new Range(file, from, to));
      }
    }
    return new LineRanges(ranges);
  }

  /** The numbers as a flag takes them. */
  static String format(NavigableSet<Long> lines) {
    StringJoiner text = new StringJoiner(",");
    for (long line : lines) {
      if (!lines.contains(line - 1)) {
        long last = line;
        while (lines.contains(last + 1)) {
          last++;
        }
        text.add(last == line ? Long.toString(line) : line + "-" + last);
      }
    }
    return text.toString();
  }

  /** The ranges that apply to one file. */
  LineRanges in(InputFile file) {
    return new LineRanges(
        ranges.stream()
            .filter(range -> range.file().isEmpty() || file.endsWith(range.file()))
            .toList());
  }

  boolean contains(long line) {
    for (Range range : ranges) {
      if (range.from() <= line && line <= range.to()) {
        return true;
      }
    }
    return false;
  }

  private static Refusal malformed(String flag, String value) {
    return new Refusal(
        flag + " is '" + value + "'.",
        "Give lines and ranges, as in 5,7-9 or 20- for all from 20, with FILE: before them if they"
            + " are of one file only.");
  }
}
