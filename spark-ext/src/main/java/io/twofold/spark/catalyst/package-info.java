/**
 * All code that touches Catalyst's internals, which change with each Spark version, lies here and
 * below.
 */
@Internal
@NullMarked
package io.twofold.spark.catalyst;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
