/**
 * A statement as steps from tables of shares to tables of shares. A step is data, and runs nothing.
 */
@Internal
@NullMarked
package io.twofold.spark.physical;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
