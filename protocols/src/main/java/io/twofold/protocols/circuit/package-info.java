/**
 * Straight-line programs on columns. Protocols build a circuit once; its compiled form gives the
 * messages, the dealer's recipe and the cost.
 */
@Internal
@NullMarked
package io.twofold.protocols.circuit;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
