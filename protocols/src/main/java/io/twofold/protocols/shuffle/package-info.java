/** The shuffle of a shared table under dealt permutations, and the hash of shared keys. */
@Internal
@NullMarked
package io.twofold.protocols.shuffle;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
