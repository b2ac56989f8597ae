/** Runs the steps of a physical plan on a party's cluster. */
@Internal
@NullMarked
package io.twofold.spark.runtime;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
