package io.twofold.spark.run;

import io.twofold.spark.storage.Storage;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** One party's side of a named run. */
public final class PartyRun implements AutoCloseable {
  private PartyRun() {}

  @SuppressWarnings("DoNotCallSuggester")
  public static PartyRun open(SparkSession spark, Storage storage, PartySettings settings) {
    return new PartyRun();
  }

  @SuppressWarnings("DoNotCallSuggester")
  public List<StatementRun> agree(List<Offer> offers) {
    throw new UnsupportedOperationException("The handshake is not built yet");
  }

  public void abort(Throwable cause) {}

  @Override
  public void close() {}
}
