package io.twofold.cli;

import java.io.PrintWriter;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Prints each line once, though both parties and every statement may bring it. */
final class Notices implements Consumer<String> {
  private final PrintWriter err;
  private final Set<String> said = new HashSet<>();

  Notices(PrintWriter err) {
    this.err = err;
  }

  @Override
  public synchronized void accept(String line) {
    if (said.add(line)) {
      err.println(line);
    }
  }
}
