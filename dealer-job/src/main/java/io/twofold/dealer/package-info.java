/** The dealer's spark-submit job. */
@Internal
@NullMarked
package io.twofold.dealer;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
