package io.twofold.datasets.source;

import io.twofold.datasets.value.ColumnType;
import java.io.Serializable;

/**
 * A typed column.
 *
 * @param reading how its cells were understood, in words for the owner, or empty
 */
public record SourceColumn(String name, ColumnType type, String reading) implements Serializable {}
