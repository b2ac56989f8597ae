/** Aggregates in two steps: terms that are summed over the rows, and arithmetic on those sums. */
@Internal
@NullMarked
package io.twofold.protocols.aggregate;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
