package io.twofold.protocols;

import java.util.Locale;

/** How SecAddRes turns additive shares into multiplicative ones. */
public enum Profile {
  /** Discloses nothing. */
  SEALED,
  /** Algorithm 4 as printed: two rounds, and party 1 learns zeros and blurred magnitudes. */
  PAPER;

  /** What every use of {@link #PAPER} must tell the user. */
  public static final String PAPER_NOTICE =
      "The paper profile leaks: for each value that is compared or goes into a nonlinear function,"
          + " party 1 learns whether it is zero, and its magnitude blurred over 64 octaves.";

  public static Profile parse(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "sealed" -> SEALED;
      case "paper" -> PAPER;
      default -> throw new Refusal("There is no profile '" + name + "'.", "Give sealed or paper.");
    };
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
