package io.twofold.spark.ir;

/**
 * A constant interval of months, days and microseconds together, as {@code make_interval} gives.
 */
public record MixedInterval(int months, int days, long microseconds) {}
