package io.twofold.spark.run;

import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.triples.ShuffleMaterial;

/** A statement that both parties agreed to run, with its triples reserved. */
public interface StatementRun {
  /** Fresh, the same at both parties and on resume, and safe in a file name. */
  String id();

  Supply supply();

  /** A secret of the two parties for this statement, the same on resume. */
  Seed sharedSeed();

  /** Returns once both parties have every block. The stage is a place in the statement's demand. */
  Traffic runStage(int stage, int blockRows, BlockWork work);

  /** This party's masks and permutation for the shuffle that a stage starts. */
  ShuffleMaterial shuffleMaterial(int stage);

  /** In place of {@link #runStage}, for a stage that returned before this process started. */
  void skipStage(int stage);

  /** Call once the result is written. Deletes spent material and messages, and meets the peer. */
  void commit();

  /** Whether {@link #commit} was called, perhaps before a restart. No stage can run after that. */
  boolean isCommitted();
}
