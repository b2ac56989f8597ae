package io.twofold.protocols;

/** The input, query or flags cannot be served securely and rightly. Exit status 2. */
public final class Refusal extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Both parts are whole sentences, and neither holds a secret. */
  public Refusal(String cause, String fix) {
    super(cause + "\n" + fix);
  }
}
