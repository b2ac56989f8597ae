package io.twofold.spark.triples;

import java.util.Map;

/**
 * A statement in a party's ledger, which is also its record of queries.
 *
 * @param statement its place in the run, from 1
 * @param time when it was agreed, in ISO 8601
 * @param tables the sharing id of each table, by name
 * @param terms the digest of all that decides its messages; the triples serve no other
 */
public record Booking(
    String run,
    int statement,
    String time,
    String query,
    Map<String, String> tables,
    String terms,
    Reservation reservation) {}
