/** The spark-submit job of one party, and the planning that comes before it. */
@Internal
@NullMarked
package io.twofold.party;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
