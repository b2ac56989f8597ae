package io.twofold.datasets.input;

import java.text.Normalizer;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Removes the differences between cells that no reader of the file can see. */
final class Cells {
  /** What stands for NULL unless the owner says otherwise. "Null" and "Na" are surnames. */
  static final Set<String> NULL_WORDS = Set.of("NA", "N/A", "n/a", "#N/A", "NULL", "null", "\\N");

  private Cells() {}

  /**
   * Without outer spaces or padding, with plain spaces for no-break ones, and with composed
   * accents.
   */
  static String tidy(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80 || text.charAt(i) == 0) {
        String spaced =
            StringUtils.stripEnd(text, "\0")
                .replace('\u00a0', ' ')
                .replace('\u202f', ' ')
                .replace("\ufeff", "");
        return Normalizer.normalize(spaced, Normalizer.Form.NFC).strip();
      }
    }
    return text.strip();
  }

  static String asName(@Nullable Object cell) {
    return cell == null ? "" : tidy(cell.toString()).replaceAll("\\s*[\\r\\n]\\s*", " ");
  }

  static boolean isBlank(@Nullable Object cell) {
    return cell == null || (cell instanceof String text && tidy(text).isEmpty());
  }

  static boolean isMissing(@Nullable Object cell) {
    return isBlank(cell) || (cell instanceof String text && NULL_WORDS.contains(text));
  }
}
