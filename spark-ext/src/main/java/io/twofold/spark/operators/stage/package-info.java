/** Cuts a query into stages: plain Spark gives the public side of each, and a circuit the rest. */
@Internal
@NullMarked
package io.twofold.spark.operators.stage;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
