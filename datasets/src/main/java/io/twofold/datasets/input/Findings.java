package io.twofold.datasets.input;

import java.util.BitSet;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The rows of one file that may not be data, by their index among its sketches. */
final class Findings {
  /** What a row seems to be, in words for the owner. */
  enum Kind {
    TOTAL("a total of other rows"),
    NOTE("a note or a heading"),
    SHORT("fewer cells than the header"),
    LONG("more cells than the header");

    final String words;

    Kind(String words) {
      this.words = words;
    }
  }

  /** These are refused. */
  final NavigableMap<Integer, Kind> likely = new TreeMap<>();

  /** These are read as data, with a warning. */
  final NavigableMap<Integer, Kind> possible = new TreeMap<>();

  private final BitSet kept;

  /** The owner has said that the kept rows are data. */
  Findings(BitSet kept) {
    this.kept = kept;
  }

  /** The first likely finding on a row stands. */
  void add(int row, Kind kind, boolean isLikely) {
    if ((kept.get(row) && kind != Kind.LONG) || likely.containsKey(row)) {
      return;
    }
    if (isLikely) {
      possible.remove(row);
      likely.put(row, kind);
    } else {
      possible.putIfAbsent(row, kind);
    }
  }

  boolean isLikely(int row) {
    return likely.containsKey(row);
  }
}
