/** Ordinary Parquet files, written without a Spark session. */
@Internal
@NullMarked
package io.twofold.datasets.parquet;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
