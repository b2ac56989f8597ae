/** From expressions to protocols. Only what a registry here lists runs on a secret. */
@Internal
@NullMarked
package io.twofold.spark.operators.expression;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
