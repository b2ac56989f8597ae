package io.twofold.datasets.input;

import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of a text file.
 *
 * @param markBytes the length of its byte-order mark
 * @param guessed whether nothing but the look of its letters speaks for it
 */
record TextEncoding(String name, int markBytes, boolean guessed) implements Serializable {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final String WESTERN_SIGNS =
      "\u00a0€£¥§©®°±µ²½«»¿¡ºª×‘’“”–—…ÀÁÂÃÄÅÆÇÈÉÊËÍÎÏÑÓÔÕÖØÚÜßàáâãäåæçèéêëìíîïñòóôõöøùúûüœ";

  /** UTF-32LE's mark starts with UTF-16LE's. */
  private static final List<ByteOrderMark> MARKS =
      List.of(
          ByteOrderMark.UTF_8,
          ByteOrderMark.UTF_32LE,
          ByteOrderMark.UTF_32BE,
          ByteOrderMark.UTF_16LE,
          ByteOrderMark.UTF_16BE);

  static TextEncoding of(InputFile file, @Nullable String given) throws IOException {
    byte[] head = file.head(4);
    for (ByteOrderMark mark : MARKS) {
      if (Arrays.equals(
          mark.getBytes(), 0, mark.length(), head, 0, Math.min(head.length, mark.length()))) {
        return new TextEncoding(mark.getCharsetName(), mark.length(), false).checked(file);
      }
    }
    if (given != null) {
      return new TextEncoding(charset(given).name(), 0, false).checked(file);
    }
    if (head.length == 4 && (head[0] == 0) != (head[1] == 0) && (head[0] == 0) == (head[2] == 0)) {
      return new TextEncoding(head[0] == 0 ? "UTF-16BE" : "UTF-16LE", 0, false).checked(file);
    }
    TextEncoding utf8 = new TextEncoding("UTF-8", 0, false);
    if (utf8.decodes(file)) {
      return utf8;
    }
    return looksWestern(file) ? new TextEncoding(WESTERN.name(), 0, true) : utf8.checked(file);
  }

  Reader open(InputFile file, long from, long to) throws IOException {
    return new InputStreamReader(file.open(from, to), Charset.forName(name).newDecoder());
  }

  Reader open(InputFile file) throws IOException {
    return open(file, markBytes, Long.MAX_VALUE);
  }

  /**
   * Whether a byte below 128 is always that ASCII character, so that a file can be cut by bytes.
   */
  boolean keepsAscii() {
    return name.equals("UTF-8") || name.startsWith("windows-125") || name.startsWith("ISO-8859");
  }

  List<String> warnings(InputFile file) {
    return guessed
        ? List.of(
            "%s is not UTF-8, and was read as %s. If it is not Western text, give --encoding."
                .formatted(file.name(), name))
        : List.of();
  }

  private static Charset charset(String given) {
    try {
      // Java takes cp932 and its kin for IBM's code pages, where people mean those of Windows.
      return Charset.forName(given.replaceFirst("(?i)^cp(874|932|936|949|950)$", "ms$1"));
    } catch (IllegalArgumentException e) {
      throw new Refusal(
          "There is no encoding '" + given + "'.",
          "Give one such as UTF-8, windows-1252, windows-1251, GBK or Shift_JIS.");
    }
  }

  private boolean decodes(InputFile file) throws IOException {
    try (Reader text = open(file)) {
      IOUtils.consume(text);
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  private TextEncoding checked(InputFile file) throws IOException {
    if (decodes(file)) {
      return this;
    }
    long line = 1;
    try (Reader text = IOUtils.buffer(new InputStreamReader(file.open(), Charset.forName(name)))) {
      for (int c = text.read(); c >= 0 && c != '\uFFFD'; c = text.read()) {
        line += c == '\n' ? 1 : 0;
      }
    }
    throw new Refusal(
        "Line %d of %s is not %s text.".formatted(line, file.name(), name),
        "Save the file as UTF-8, or name its encoding, as in --encoding windows-1251.");
  }

  /** Western text has few accents in a row, and none that UTF-8 would write. */
  private static boolean looksWestern(InputFile file) throws IOException {
    try (InputStream bytes = IOUtils.buffer(file.open())) {
      int run = 0;
      int before = 0;
      for (int b = bytes.read(); b >= 0; before = b, b = bytes.read()) {
        run = b < 0x80 ? 0 : run + 1;
        boolean utf8Pair = before >= 0xC2 && before <= 0xC5 && b >= 0x80 && b < 0xC0;
        if (run > 3 || utf8Pair || b == 0) {
          return false;
        }
        if (run > 0 && !WESTERN_SIGNS.contains(new String(new byte[] {(byte) b}, WESTERN))) {
          return false;
        }
      }
      return true;
    }
  }

  /** Reads each byte as one character, so that positions count bytes. */
  static TextEncoding bytewise() {
    return new TextEncoding(StandardCharsets.ISO_8859_1.name(), 0, false);
  }
}
