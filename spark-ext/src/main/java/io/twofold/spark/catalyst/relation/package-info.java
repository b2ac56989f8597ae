/** Lowers the relational operators of an analysed plan. Any that is not listed is refused. */
@Internal
@NullMarked
package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Internal;
import org.jspecify.annotations.NullMarked;
