package io.twofold.spark.run;

import io.twofold.spark.channel.ControlLine;
import io.twofold.spark.storage.JsonFormat;

/** How far each party is with one statement, as a peer that restarts must be told again. */
record Milestones(ControlLine line, String id) {
  private static final JsonFormat<Reached> FORMAT = new JsonFormat<>("milestone", 1, Reached.class);

  record Reached(String id) {}

  void pass(int stage) {
    line.remind("passed/" + id + "/" + stage, FORMAT, new Reached(id));
  }

  void commit() {
    line.announce("committed/" + id, FORMAT, new Reached(id));
  }

  /** Whether the peer knows that both parties had every block of the stage. */
  boolean peerPassed(int stage) {
    return line.heard("passed/" + id + "/" + stage, FORMAT).isPresent() || peerCommitted();
  }

  boolean peerCommitted() {
    return line.heard("committed/" + id, FORMAT).isPresent() || line.leftHavingCommitted(id);
  }
}
