package io.twofold.spark.run;

import io.twofold.protocols.material.Seed;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.triples.Booking;

/**
 * The secrets of one statement. They follow from the keys, its fresh id and its terms, so they are
 * the same on a replay and on nothing else.
 *
 * @param messages keys the channel
 * @param output is both parties' secret for the output step
 * @param own is this party's alone
 */
record StatementSecrets(Seed messages, Seed output, Seed own) {
  static String label(Booking booking) {
    return "statement/" + booking.reservation().id() + "/" + booking.terms();
  }

  static StatementSecrets of(PartyKeys keys, String label) {
    Seed pair = keys.pairSecret().derive(label);
    return new StatementSecrets(
        pair.derive("messages"), pair.derive("output"), keys.ownSecret().derive(label));
  }
}
