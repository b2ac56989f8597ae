package io.twofold.cli;

import io.twofold.datasets.reveal.Reveal;
import io.twofold.spark.storage.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "reveal",
    description = "Puts the two parties' result shares together.",
    footer = {
      "%nExamples:",
      "  twofold reveal result1 result2",
      "  twofold reveal result1 result2 --format html > report.html",
      "  twofold reveal result1 result2 --out answer.parquet"
    })
final class RevealCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "DIR1", description = "One party's result share.")
  private String one;

  @Parameters(index = "1", paramLabel = "DIR2", description = "The other party's.")
  private String two;

  @Mixin private OutputFlags output;

  @Override
  public Integer call() {
    Storage storage = storage();
    output.requireRoom(storage);
    output.deliver(Reveal.answers(storage, one, two), storage, out(), new Notices(err()));
    return 0;
  }
}
