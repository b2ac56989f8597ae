package io.twofold.datasets.input;

import io.twofold.datasets.input.CellTally.Trait;
import io.twofold.datasets.input.Inference.Verdict;
import io.twofold.datasets.input.Spellings.Loss;
import io.twofold.datasets.source.Input.Wanted;
import io.twofold.datasets.value.ColumnType;
import io.twofold.protocols.Refusal;
import java.util.List;

/**
 * Decides whether a key or a category whose cells all look like numbers is read by value or as
 * written. As numbers, the codes 250.1 and 250.10 would merge, and +49151 would lose the sign that
 * it keeps in a column of text.
 */
final class Codes {
  private Codes() {}

  /** Whether the column may hold codes, of which some would lose their spelling. */
  static boolean dependsOnSpelling(Wanted column, Verdict inferred, CellTally tally) {
    ColumnType type = inferred.reader().type();
    return column.declared() == null
        && !type.isText()
        && (tally.has(Trait.RESPELLED) || tally.has(Trait.OPEN_MARK))
        && (isNumber(type) || column.role() == Wanted.Role.PSEUDONYM);
  }

  /** The verdict on such a column, given the one that reads it by value. */
  static Verdict settle(Wanted column, Verdict byValue, Spellings spellings, ReadOptions options) {
    ColumnType type = byValue.reader().type();
    if (!isNumber(type)) {
      String place = spellings.place(Loss.values());
      return place == null ? byValue : byValue.warning(byValueWarning(column, place, type));
    }
    return column.role() == Wanted.Role.PSEUDONYM
        ? pseudonyms(column, byValue, spellings, options)
        : keys(column, byValue, spellings);
  }

  /** Pseudonyms of text that will not match as the owner may expect. */
  static List<String> warningsOfText(Wanted column, Verdict verdict, CellTally tally) {
    if (column.role() != Wanted.Role.PSEUDONYM || !verdict.reader().type().isText()) {
      return List.of();
    } else if (tally.has(Trait.NULL_WORD_AS_TEXT)) {
      return List.of(
          "The column '%s' is taken as written, so its cells such as NA are keys that match each"
                  .formatted(column.name())
              + " other. If they stand for NULL, give --null TEXT.");
    } else if (tally.has(Trait.ZERO_FRACTION)) {
      return List.of(
          "The column '%s' is text, so its keys such as 7.0 do not match the same cell in a column"
                  .formatted(column.name())
              + " of numbers. Give %s in every table.".formatted(Inference.asText(column)));
    }
    return List.of();
  }

  /**
   * Tables that are already shared hold pseudonyms of both kinds: by value from columns of numbers,
   * and as written from columns of text. Only the owner knows which these must match.
   */
  private static Verdict pseudonyms(
      Wanted column, Verdict byValue, Spellings spellings, ReadOptions options) {
    ColumnType type = byValue.reader().type();
    String place = spellings.place(Loss.CODE, Loss.PLUS, Loss.LAST_ZERO, Loss.FORMAT);
    if (place == null) {
      String whole = spellings.place(Loss.ZERO_FRACTION);
      return whole == null ? byValue : byValue.warning(byValueWarning(column, whole, type));
    }
    if (options.trial()) {
      return asWritten()
          .warning(
              "The keys of '%s' look like numbers, and were taken as written. To share them so,"
                      .formatted(column.name())
                  + " give "
                  + Inference.asText(column)
                  + ".");
    }
    throw new Refusal(
        "The keys of '%s' look like numbers, and as numbers they would lose their spelling at %s,"
                .formatted(column.name(), place)
            + " as +49151 loses its sign and 250.10 its zero.",
        "Give %s to make pseudonyms of them as written, or %s to make them by value, which"
                .formatted(Inference.asText(column), Inference.as(column, type))
            + " matches a table that was shared with such a column and no --type.");
  }

  private static Verdict keys(Wanted column, Verdict byValue, Spellings spellings) {
    ColumnType type = byValue.reader().type();
    boolean category = column.role() == Wanted.Role.CATEGORY;
    String merged = spellings.merged();
    String code = spellings.place(Loss.CODE, Loss.DIGITS);
    if (code != null || (merged != null && category)) {
      return asWritten()
          .warning(
              "The column '%s' was read as text, since as numbers its codes at %s would %s. If it"
                      .formatted(
                          column.name(),
                          code != null ? code : merged,
                          code != null ? "lose their spelling" : "merge")
                  + " holds quantities, give "
                  + Inference.as(column, type)
                  + ".");
    }
    if (merged != null && !spellings.hasLongFractions()) {
      throw new Refusal(
          "The column '%s' spells one number in two ways, at %s, as 250.1 and 250.10 do."
              .formatted(column.name(), merged),
          "Give %s if these are different codes, or %s if they are one quantity."
              .formatted(Inference.asText(column), Inference.as(column, type)));
    }
    // Prices end in zeros too, so those of a public column count only beside other lengths.
    boolean zeros = category || spellings.hasUnevenPlaces();
    String place = zeros ? spellings.place(Loss.LAST_ZERO, Loss.PLUS) : spellings.place(Loss.PLUS);
    return place == null ? byValue : byValue.warning(byValueWarning(column, place, type));
  }

  private static String byValueWarning(Wanted column, String place, ColumnType type) {
    return "The column '%s' was read as %s, so the spelling at %s is lost, and does not match the"
            .formatted(column.name(), type.ddl(), place)
        + " same cell in a column of text. Give %s to keep it, or %s to end this warning."
            .formatted(Inference.asText(column), Inference.as(column, type));
  }

  private static boolean isNumber(ColumnType type) {
    return !type.isTemporal() && type.kind() != ColumnType.Kind.BOOLEAN;
  }

  private static Verdict asWritten() {
    return Verdict.plain(ColumnType.Kind.STRING, "text, to keep the spelling of codes");
  }
}
