package io.twofold.protocols;

import org.jspecify.annotations.Nullable;

/** Work that was accepted could not be finished. Exit status 1. */
public final class Failure extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  /** Both parts are whole sentences, and neither holds a secret. */
  public Failure(String cause, String fix) {
    this(cause, fix, null);
  }

  public Failure(String cause, String fix, @Nullable Throwable origin) {
    super(cause + "\n" + fix, origin);
  }

  /** A validator has found a fault of Twofold's own. Nothing has been sent by then. */
  public static Failure invalidPlan(String fault) {
    return new Failure(
        "Twofold made an invalid plan, and did not run it: " + fault + ".",
        "Report the query; meanwhile, try writing it another way.");
  }
}
