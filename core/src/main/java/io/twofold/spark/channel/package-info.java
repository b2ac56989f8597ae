/** The encrypted link between the two parties, over Kafka. */
@Internal
@NullMarked
package io.twofold.spark.channel;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
