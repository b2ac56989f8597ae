package io.twofold.datasets.input;

import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import java.util.List;

/** Reading options with one flag set. */
final class Flags {
  private Flags() {}

  static ReadOptions skip(String... lines) {
    return of(null, List.of(lines), List.of(), null, false);
  }

  static ReadOptions keep(String... lines) {
    return of(null, List.of(), List.of(lines), null, false);
  }

  static ReadOptions mark(DecimalMark mark) {
    return of(mark, List.of(), List.of(), null, false);
  }

  static ReadOptions jsonRows(String rows) {
    return of(null, List.of(), List.of(), rows, false);
  }

  static ReadOptions trial() {
    return of(null, List.of(), List.of(), null, true);
  }

  private static ReadOptions of(
      DecimalMark mark, List<String> skip, List<String> keep, String jsonRows, boolean trial) {
    LineRanges skipped = LineRanges.parse("--skip-line", skip);
    LineRanges kept = LineRanges.parse("--keep-line", keep);
    return new ReadOptions(
        null, null, mark, null, null, null, skipped, kept, null, null, jsonRows, trial, false);
  }
}
