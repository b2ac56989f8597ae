/** What the spark-submit jobs have in common. */
@Internal
@NullMarked
package io.twofold.spark.job;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
