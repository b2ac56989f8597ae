/**
 * SQL's values and functions on secrets, with NULL, NaN and the infinities as secret bits. A row
 * that is out of a function's domain runs the same protocol as any other.
 */
@Internal
@NullMarked
package io.twofold.protocols.sql;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
