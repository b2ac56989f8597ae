package io.twofold.cli;

import io.twofold.datasets.report.Inspection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = "Describes share tables, a triple stock or a result share. It shows no secret.",
    footer = {"%nExamples:", "  twofold inspect data1", "  twofold inspect triples1"})
final class InspectCommand extends Subcommand {
  @Parameters(paramLabel = "DIR", description = "A data folder, a table, triples or a result.")
  private String folder;

  @Override
  public Integer call() {
    new Inspection(storage(), out()).describe(folder);
    return 0;
  }
}
