package io.twofold.datasets.share;

import io.twofold.datasets.value.ColumnType;
import io.twofold.protocols.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sharing flags. Each method returns new options. A column is given as {@code TABLE.COL} or by
 * its bare name, in any letter case.
 */
public record SharingOptions(
    List<Rule> rules, @Nullable PseudonymKey pseudonymKey, int minGroup, boolean allowPaper) {

  /** Every column secret, and every type and bound inferred. */
  public static final SharingOptions DEFAULT = new SharingOptions(List.of(), null, 0, false);

  /** The flags that name columns. */
  public enum Flag {
    PUBLIC,
    CATEGORY,
    DROP,
    PSEUDONYM,
    RANGE,
    TYPE,
    UNIQUE
  }

  /**
   * One flag on one column.
   *
   * @param value the bounds or the type, or empty
   */
  public record Rule(Flag flag, String column, String value) {}

  public SharingOptions {
    rules = List.copyOf(rules);
    if (minGroup < 0) {
      throw new Refusal("--min-group is negative.", "Give the fewest rows that a group may have.");
    }
  }

  public SharingOptions withPublic(String... columns) {
    return with(Flag.PUBLIC, "", columns);
  }

  public SharingOptions withCategory(String... columns) {
    return with(Flag.CATEGORY, "", columns);
  }

  public SharingOptions withDropped(String... columns) {
    return with(Flag.DROP, "", columns);
  }

  public SharingOptions withPseudonym(PseudonymKey key, String... columns) {
    return new SharingOptions(rules, key, minGroup, allowPaper).with(Flag.PSEUDONYM, "", columns);
  }

  /** The bounds are {@code LO:HI}: two numbers, dates or timestamps. */
  public SharingOptions withRange(String column, String bounds) {
    return with(Flag.RANGE, bounds, column);
  }

  public SharingOptions withType(String column, String type) {
    return with(Flag.TYPE, ColumnType.parse(type).ddl(), column);
  }

  /** Each key is a column, or a combination written as {@code A+B}. */
  public SharingOptions withUnique(String... keys) {
    return with(Flag.UNIQUE, "", keys);
  }

  public SharingOptions withMinGroup(int rows) {
    return new SharingOptions(rules, pseudonymKey, rows, allowPaper);
  }

  public SharingOptions withPaperAllowed() {
    return new SharingOptions(rules, pseudonymKey, minGroup, true);
  }

  private SharingOptions with(Flag flag, String value, String... columns) {
    List<Rule> more = new ArrayList<>(rules);
    Stream.of(columns).forEach(column -> more.add(new Rule(flag, column, value)));
    return new SharingOptions(more, pseudonymKey, minGroup, allowPaper);
  }
}
