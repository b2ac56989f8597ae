package io.twofold.cli;

/** A job has ended badly and has already said why, so only its status is left to pass on. */
final class ReportedExit extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int status;

  ReportedExit(int status) {
    super("A job ended with status " + status);
    this.status = status;
  }

  int status() {
    return status;
  }
}
