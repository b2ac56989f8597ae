package io.twofold.spark.run;

/** A statement that both parties agreed to run, with its triples reserved. */
public interface StatementRun extends StageRunner {
  /** Fresh, the same at both parties and on resume, and safe in a file name. */
  String id();

  /** In place of {@link #runStage}, for a stage that returned before this process started. */
  void skipStage(int stage);

  /** Call once the result is written. Deletes spent material and messages, and meets the peer. */
  void commit();

  /** Whether {@link #commit} was called, perhaps before a restart. No stage can run after that. */
  boolean isCommitted();

  /** The lesser of the two parties' numbers. Once the peer has committed, it is this party's. */
  long least(long own);
}
