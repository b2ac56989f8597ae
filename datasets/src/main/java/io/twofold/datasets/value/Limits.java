package io.twofold.datasets.value;

/** The limits on what can be shared. docs/sharing.md states them. */
public final class Limits {
  public static final int COLUMNS = 4096;

  /** Of one number, and also of its places before and after the point. */
  public static final int DIGITS = 400;

  public static final int CELL_CHARACTERS = 1 << 20;
  public static final int SECRET_TEXT_BYTES = 4095;
  public static final int CATEGORIES = 10_000;

  private Limits() {}
}
