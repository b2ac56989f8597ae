/**
 * Secret real numbers in additive and multiplicative form, their error bounds, and the paper's
 * protocols between the two.
 */
@Internal
@NullMarked
package io.twofold.protocols.real;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
