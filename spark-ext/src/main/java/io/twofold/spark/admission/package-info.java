/** The lists that say which of an analyst's statements, settings and files a party accepts. */
@Internal
@NullMarked
package io.twofold.spark.admission;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
