/** What a table or a folder discloses, in words. */
@Internal
@NullMarked
package io.twofold.datasets.report;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
