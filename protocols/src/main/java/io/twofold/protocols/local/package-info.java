/**
 * Elementary functions of a party's own share: at any precision, and bit for bit the same on every
 * machine.
 */
@Internal
@NullMarked
package io.twofold.protocols.local;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
