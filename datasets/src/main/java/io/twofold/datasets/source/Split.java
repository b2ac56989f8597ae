package io.twofold.datasets.source;

import java.io.IOException;
import java.io.Serializable;

/** A run of rows that can be read on its own, on any machine, any number of times. */
@FunctionalInterface
public interface Split extends Serializable {
  Cursor open() throws IOException;
}
