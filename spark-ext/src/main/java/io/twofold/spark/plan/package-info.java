/** A statement as steps from block tables to block tables, and how each step runs on a cluster. */
@Internal
@NullMarked
package io.twofold.spark.plan;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
