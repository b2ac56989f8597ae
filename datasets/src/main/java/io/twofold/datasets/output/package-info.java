/** Answers as tables, CSV, JSON, HTML and Parquet. */
@Internal
@NullMarked
package io.twofold.datasets.output;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
