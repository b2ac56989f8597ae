package io.twofold.datasets.output;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import picocli.CommandLine.Help.Ansi;

/** Rows of text in aligned columns, for a terminal. */
public final class TextTable {
  private static final String GAP = "  ";

  private final List<List<String>> lines = new ArrayList<>();
  private final int[] widths;

  public TextTable(List<String> header) {
    widths = new int[header.size()];
    add(header);
  }

  /** Shows the characters that would drive a terminal or break a line as escapes. */
  public static String harmless(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean reorders = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
      switch (c) {
        case '\n' -> shown.append("\\n");
        case '\r' -> shown.append("\\r");
        case '\t' -> shown.append("\\t");
        default -> {
          if (Character.isISOControl(c) || reorders) {
            shown.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
          } else {
            shown.append(c);
          }
        }
      }
    }
    return shown.toString();
  }

  public void add(List<String> cells) {
    List<String> line = cells.stream().map(TextTable::harmless).toList();
    for (int i = 0; i < widths.length; i++) {
      widths[i] = Math.max(widths[i], widthOf(line.get(i)));
    }
    lines.add(line);
  }

  public void print(PrintWriter out, IntPredicate rightAligned) {
    List<String> rule = new ArrayList<>();
    for (int width : widths) {
      rule.add("-".repeat(Math.min(width, 100)));
    }
    printLine(out, lines.get(0), rightAligned);
    printLine(out, rule, rightAligned);
    lines.subList(1, lines.size()).forEach(line -> printLine(out, line, rightAligned));
  }

  private void printLine(PrintWriter out, List<String> cells, IntPredicate rightAligned) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      String padding = " ".repeat(widths[i] - widthOf(cells.get(i)));
      line.append(rightAligned.test(i) ? padding + cells.get(i) : cells.get(i) + padding);
      line.append(GAP);
    }
    out.println(line.toString().stripTrailing());
  }

  private static int widthOf(String text) {
    return text.codePoints().map(TextTable::widthOf).sum();
  }

  private static int widthOf(int codePoint) {
    if (codePoint < 0x300) {
      return 1;
    }
    int type = Character.getType(codePoint);
    if (type == Character.NON_SPACING_MARK || type == Character.FORMAT) {
      return 0;
    }
    boolean emoji = codePoint >= 0x1F300 && codePoint <= 0x1FAFF;
    return emoji ? 2 : Ansi.OFF.text(Character.toString(codePoint)).getCJKAdjustedLength();
  }
}
