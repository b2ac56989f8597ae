/** The owner's side: from a source to two share tables. */
@Internal
@NullMarked
package io.twofold.datasets.share;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
