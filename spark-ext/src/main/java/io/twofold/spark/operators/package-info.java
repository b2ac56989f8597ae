/**
 * One class for each algorithm. Each turns a logical operator into stages and the steps between
 * them, and leaves all that is public to plain Spark.
 */
@Internal
@NullMarked
package io.twofold.spark.operators;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
