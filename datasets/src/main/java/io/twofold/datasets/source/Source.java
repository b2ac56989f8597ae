package io.twofold.datasets.source;

import java.util.List;

/**
 * A table whose cells are values as {@link io.twofold.datasets.value.ColumnType} describes them.
 *
 * @param notes how the input as a whole was understood, in sentences for the owner
 * @param warnings what the owner should check
 */
public record Source(
    List<SourceColumn> columns, Rows rows, List<String> notes, List<String> warnings) {}
