/**
 * Files on any Hadoop file system: whole-file writes, versioned JSON, and Parquet blocks of limbs.
 */
@Internal
@NullMarked
package io.twofold.spark.storage;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
