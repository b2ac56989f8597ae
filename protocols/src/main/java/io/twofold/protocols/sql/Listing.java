package io.twofold.protocols.sql;

import io.twofold.protocols.integer.Int;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.function.Function;

/**
 * A number as a public function of a secret index. The first days of twelve months span 336 days
 * but need only twelve indexes, which lets them be a group key.
 *
 * @param valueAt defined on the whole interval of the index; two indexes may give one value
 */
public record Listing(Int index, Function<BigInteger, BigDecimal> valueAt) {}
