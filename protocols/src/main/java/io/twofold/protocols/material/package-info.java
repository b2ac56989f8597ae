/** Correlated randomness: what a batch needs, how the dealer makes it, and how a party reads it. */
@Internal
@NullMarked
package io.twofold.protocols.material;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
