/** The workloads of twofold bench, their synthetic data and their figures. */
@Internal
@NullMarked
package io.twofold.cli.bench;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
