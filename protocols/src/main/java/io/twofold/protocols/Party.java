package io.twofold.protocols;

/** One of the two computing parties. */
public enum Party {
  ONE,
  TWO;

  public static Party of(int id) {
    return switch (id) {
      case 1 -> ONE;
      case 2 -> TWO;
      default -> throw new Refusal("There is no party " + id + ".", "Give 1 or 2.");
    };
  }

  public int id() {
    return this == ONE ? 1 : 2;
  }

  public Party other() {
    return this == ONE ? TWO : ONE;
  }

  /** The name that messages to users give this party. */
  public String label() {
    return "party " + id();
  }
}
