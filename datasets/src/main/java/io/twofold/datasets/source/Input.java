package io.twofold.datasets.source;

import io.twofold.datasets.value.ColumnType;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table of which the names of the columns are known, and not yet their types. */
public interface Input {
  /**
   * A column to read.
   *
   * @param declared its type, or null to infer it
   */
  record Wanted(int index, String name, @Nullable ColumnType declared, Role role)
      implements Serializable {

    /** What the flags use a column for. All but a measure may hold codes, whose spelling counts. */
    public enum Role {
      MEASURE,
      PUBLIC,
      CATEGORY,
      PSEUDONYM
    }
  }

  List<String> columnNames();

  /** Settles the types of these columns. The caller closes the source's rows. */
  Source read(List<Wanted> columns);
}
