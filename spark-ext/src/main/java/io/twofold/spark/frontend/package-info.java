/**
 * Translates between Catalyst and Twofold's own plan: a statement on the way in, and the public
 * parts of a plan on the way to plain Spark. It decides nothing about the secure computation.
 */
@Internal
@NullMarked
package io.twofold.spark.frontend;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
