package io.twofold.datasets.source;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Rows, one at a time. */
public interface Cursor extends Closeable {
  /** Null after the last row. */
  @Nullable SourceRow next() throws IOException;

  @Override
  default void close() throws IOException {}

  /** The rows that a step makes of these. */
  default Cursor through(RowStep step) {
    Cursor rows = this;
    return new Cursor() {
      @Override
      public @Nullable SourceRow next() throws IOException {
        for (SourceRow row = rows.next(); row != null; row = rows.next()) {
          SourceRow result = step.apply(row);
          if (result != null) {
            return result;
          }
        }
        return null;
      }

      @Override
      public void close() throws IOException {
        rows.close();
      }
    };
  }
}
