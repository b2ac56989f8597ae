/** SQL types, and the ways in which people spell their values. */
@Internal
@NullMarked
package io.twofold.datasets.value;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
