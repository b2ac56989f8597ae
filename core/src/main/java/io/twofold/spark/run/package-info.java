/** One party's side of a run: its settings, the handshake, and the scheduling of blocks. */
@Internal
@NullMarked
package io.twofold.spark.run;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
