/** Runs statements at one party: plans them, agrees with the peer, and writes the result share. */
@Internal
@NullMarked
package io.twofold.spark.engine;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
