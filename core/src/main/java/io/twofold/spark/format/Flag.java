package io.twofold.spark.format;

/** The bits of a column's flags field, which is shared under XOR. At most one is set on a row. */
public enum Flag {
  NULL(0),
  NAN(1),
  POSITIVE_INFINITY(2),
  NEGATIVE_INFINITY(3);

  private final int position;

  Flag(int position) {
    this.position = position;
  }

  public int position() {
    return position;
  }

  /** The field that holds the flags of a field of values. */
  public static String fieldOf(String valueField) {
    return valueField + "_flags";
  }
}
