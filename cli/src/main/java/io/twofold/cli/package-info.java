/** The twofold command and its subcommands. */
@Internal
@NullMarked
package io.twofold.cli;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
