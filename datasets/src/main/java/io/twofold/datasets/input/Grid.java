package io.twofold.datasets.input;

import io.twofold.datasets.source.Split;
import java.util.List;

/**
 * The untyped rows of one file. A cell is a {@code String}, a {@code BigDecimal} where the file
 * marks it as a number, or null. No row has data past the last name.
 *
 * @param description what kind of file it is, in words for the owner
 * @param commaLikely whether files of its kind often have decimal commas
 */
record Grid(
    List<String> names,
    List<Split> splits,
    String description,
    boolean commaLikely,
    List<String> warnings) {}
