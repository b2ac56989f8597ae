/** The analyst's side: from two result shares to the answers. */
@Internal
@NullMarked
package io.twofold.datasets.reveal;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
