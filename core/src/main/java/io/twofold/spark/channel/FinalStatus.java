package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.JsonFormat;
import java.util.List;

/**
 * A party's last word.
 *
 * @param reason the error's message, which holds no secret
 * @param committed its latest committed statements, for a peer that restarts after it has left
 * @param settled whether it leaves no statement unfinished, and so needs no message kept
 */
public record FinalStatus(Ending ending, String reason, List<String> committed, boolean settled) {
  static final JsonFormat<FinalStatus> FORMAT = new JsonFormat<>("farewell", 1, FinalStatus.class);

  /** Why a party leaves. */
  public enum Ending {
    FINISHED,
    REFUSED,
    FAILED,
    /** It gave up on the peer, so a peer that comes later has no cause to stop. */
    TIMED_OUT
  }

  public FinalStatus {
    committed = List.copyOf(committed);
  }

  /** What it means to a party that still waits for the sender. */
  RuntimeException asError(Party sender) {
    return switch (ending) {
      case FINISHED ->
          new Failure(
              "The run cannot go on: " + sender.label() + " has finished it and left.",
              "Give both parties the same statements, under a new --run name.");
      case REFUSED -> new Refusal("The run was refused by " + sender.label() + ":", reason);
      case FAILED, TIMED_OUT ->
          new Failure("The run stopped, because " + sender.label() + " failed:", reason);
    };
  }
}
