/**
 * Cuts a query into stages: plain Spark works out the public side of each, and a circuit the secret
 * side.
 */
@Internal
@NullMarked
package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
