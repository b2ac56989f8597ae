package io.twofold.spark.frontend;

import io.twofold.protocols.Refusal;

/** The refusal that every way of reading a share table's rows in the clear ends in. */
final class Secrecy {
  private Secrecy() {}

  static Refusal cannotShow() {
    return new Refusal(
        "A query on a share table has no rows that this party could show, collect or write.",
        "Set spark.sql.extensions=io.twofold.api.TwofoldExtension, save this party's share of the"
            + " result with Twofold.save(dataFrame, folder), and give both shares to `twofold reveal`.");
  }
}
