/**
 * What differs between the versions of Spark and Scala. This source is compiled once for Spark 4
 * and once for 3.5; what differs within Spark 4 is looked up at run time.
 */
@Internal
@NullMarked
package io.twofold.spark.shim;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
