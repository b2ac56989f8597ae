/** The stored forms of share tables and result shares. */
@Internal
@NullMarked
package io.twofold.spark.format;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
