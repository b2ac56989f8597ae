/** Secret bits, 64 rows to a word, and the Boolean circuits on them. */
@Internal
@NullMarked
package io.twofold.protocols.bits;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
