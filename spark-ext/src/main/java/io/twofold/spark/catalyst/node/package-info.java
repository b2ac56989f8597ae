/**
 * What the extension adds to a session: share tables, and the logical and physical nodes of a
 * secure query.
 */
@Internal
@NullMarked
package io.twofold.spark.catalyst.node;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
