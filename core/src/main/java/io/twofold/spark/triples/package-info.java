/** Demands, triple tables, dealing, and the ledger that lets each triple be used once. */
@Internal
@NullMarked
package io.twofold.spark.triples;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
