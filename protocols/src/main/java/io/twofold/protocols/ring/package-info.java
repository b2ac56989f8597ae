/** Column vectors of ring elements and bits, and the loops over them. Nothing here communicates. */
@Internal
@NullMarked
package io.twofold.protocols.ring;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
