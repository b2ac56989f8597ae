/** Secret integers with public intervals, in rings too wide to overflow. */
@Internal
@NullMarked
package io.twofold.protocols.integer;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
