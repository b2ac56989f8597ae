/** What every layer shares: the parties, the channel between them, and the two kinds of error. */
@Internal
@NullMarked
package io.twofold.protocols;

import org.jspecify.annotations.NullMarked;
