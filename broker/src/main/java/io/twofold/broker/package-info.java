/** A Kafka broker inside this process, for trials and tests. */
@Internal
@NullMarked
package io.twofold.broker;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
