package io.twofold.datasets.reveal;

/** Two shares open to something that no right computation gives. The message holds no value. */
final class ImpossibleValue extends RuntimeException {
  private static final long serialVersionUID = 1L;

  ImpossibleValue(String what) {
    super(what);
  }
}
