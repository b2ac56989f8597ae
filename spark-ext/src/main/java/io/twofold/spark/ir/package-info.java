/** Twofold's own logical plan and expressions. All are immutable, and none knows Spark. */
@Internal
@NullMarked
package io.twofold.spark.ir;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
