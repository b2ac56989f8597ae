/** A table as typed rows that can be scanned, in this process or by Spark. */
@Internal
@NullMarked
package io.twofold.datasets.source;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
