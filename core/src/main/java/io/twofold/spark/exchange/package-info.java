/** Moves rows between the blocks of one party's tables: in memory, or through Spark's shuffle. */
@Internal
@NullMarked
package io.twofold.spark.exchange;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
