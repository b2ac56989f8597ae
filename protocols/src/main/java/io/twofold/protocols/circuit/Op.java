package io.twofold.protocols.circuit;

import java.io.Serializable;

/**
 * What a gate does. Equal operations on the same wires are one gate, and {@code toString} goes into
 * the program's digest, so operations are records or enums of public facts.
 */
public interface Op extends Serializable {
  /** How many low bits of an input it takes to get {@code width} bits out; 0 or less for none. */
  default int need(int input, int width) {
    return width;
  }

  /** What sums over a batch gives one row for each run of so many rows instead. */
  default Op inRunsOf(int rows) {
    return this;
  }
}
