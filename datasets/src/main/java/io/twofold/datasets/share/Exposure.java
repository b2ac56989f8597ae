package io.twofold.datasets.share;

/** How much of a column the parties see. */
public enum Exposure {
  SECRET,
  CATEGORY,
  PSEUDONYM,
  PUBLIC;

  public boolean isSecret() {
    return this == SECRET || this == CATEGORY;
  }
}
