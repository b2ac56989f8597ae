package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;

/** How a command ended, and what it printed. */
record Outcome(int status, String out, String err) {
  /** The standard output of a command that must have ended well. */
  String succeeded() {
    assertThat(status).as(err).isZero();
    return out;
  }
}
