/** Files and DataFrames, read as sources. */
@Internal
@NullMarked
package io.twofold.datasets.input;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
