/**
 * Sorting, scans and look-ups on fields of shares, all built from one operation that moves rows to
 * secret places. They know nothing of SQL. Every comparison in them is sealed under either profile.
 */
@Internal
@NullMarked
package io.twofold.spark.operators.oblivious;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
