/** Rewrites of the logical plan, one to a class, and the validators that check what they give. */
@Internal
@NullMarked
package io.twofold.spark.rules;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
