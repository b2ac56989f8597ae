/** Processes, Spark sessions and scratch folders that a command starts and must end. */
@Internal
@NullMarked
package io.twofold.cli.launch;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
