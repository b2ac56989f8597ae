package io.twofold.datasets.source;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Turns a row into another, or into null to leave it out. */
@FunctionalInterface
public interface RowStep extends Serializable {
  @Nullable SourceRow apply(SourceRow row);
}
