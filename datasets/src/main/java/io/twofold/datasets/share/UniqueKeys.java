package io.twofold.datasets.share;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.LocalRows;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.CanonicalText;
import io.twofold.datasets.value.ColumnType;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.ring.Limbs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** The owner's --unique, which is checked on every row before it is published. */
final class UniqueKeys {
  private static final int ROWS_PER_BUCKET = 1 << 20;

  /** The digests of some rows' keys, each as two words, and then the row's number. */
  private record Digests(int block, Limbs words) implements Rows.Piece {}

  private UniqueKeys() {}

  /** The places of the columns of each key that names this table's columns. */
  static List<List<Integer>> of(String table, List<String> names, SharingOptions options) {
    List<List<Integer>> keys = new ArrayList<>();
    for (SharingOptions.Rule rule : options.rules()) {
      if (rule.flag() == SharingOptions.Flag.UNIQUE) {
        List<Integer> places = ColumnChoice.placesOf(rule.column(), table, names);
        if (!places.isEmpty() && !keys.contains(places)) {
          keys.add(places);
        }
      }
    }
    return keys;
  }

  /** Refuses a key that two rows share. A row with a NULL in its key shares it with none. */
  static void require(
      Rows rows, Survey survey, List<Integer> key, List<ColumnType> types, String shown) {
    // Rows that one thread reads are few, and come together only in their own order.
    int buckets =
        rows instanceof LocalRows ? 1 : Math.toIntExact(survey.rows() / ROWS_PER_BUCKET + 1);
    List<Survey.Part> parts = survey.parts();
    rows.regroup(
        (part, cursor) ->
            digests(cursor, parts.get(part).firstRow(), key, types, buckets).iterator(),
        buckets,
        (bucket, pieces) -> requireDistinct(pieces, shown));
  }

  private static List<Digests> digests(
      Cursor cursor, long firstRow, List<Integer> key, List<ColumnType> types, int buckets)
      throws IOException {
    List<LongStream.Builder> words = Stream.generate(LongStream::builder).limit(buckets).toList();
    MessageDigest sha = DigestUtils.getSha256Digest();
    long number = firstRow;
    for (SourceRow row = cursor.next(); row != null; row = cursor.next()) {
      number++;
      boolean whole = true;
      for (int column : key) {
        Object cell = row.cell(column);
        whole &= cell != null;
        String text = cell == null ? "" : CanonicalText.of(cell, types.get(column));
        sha.update((text.length() + ":" + text).getBytes(StandardCharsets.UTF_8));
      }
      ByteBuffer digest = ByteBuffer.wrap(sha.digest());
      if (whole) {
        words
            .get(Math.floorMod(digest.getLong(), buckets))
            .add(digest.getLong())
            .add(digest.getLong())
            .add(number);
      }
    }
    return IntStream.range(0, buckets)
        .mapToObj(bucket -> new Digests(bucket, Limbs.of(words.get(bucket).build().toArray())))
        .toList();
  }

  private static void requireDistinct(List<Digests> pieces, String shown) {
    Map<UUID, Long> seen = new HashMap<>();
    for (Digests piece : pieces) {
      long[] words = piece.words.limb(0);
      for (int at = 0; at < words.length; at += 3) {
        Long other = seen.put(new UUID(words[at], words[at + 1]), words[at + 2]);
        if (other != null) {
          throw new Refusal(
              "--unique names %s, and the table's rows %d and %d have the same value there."
                  .formatted(shown, Math.min(other, words[at + 2]), Math.max(other, words[at + 2])),
              "Remove the repeated rows, name a combination such as A+B, or leave the flag out.");
        }
      }
    }
  }
}
