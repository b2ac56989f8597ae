package io.twofold.cli;

import io.twofold.spark.channel.PartyKeys;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "keygen",
    description = "Makes a party's key pair.",
    footer = {"%nExample:", "  twofold keygen --out keys/party1"})
final class KeygenCommand extends Subcommand {
  @Option(
      names = "--out",
      required = true,
      paramLabel = "PATH",
      description = "Writes PATH.key and PATH.pub.")
  private String path;

  @Override
  public Integer call() {
    PartyKeys.generate(storage(), path);
    err().printf("Keep %s.key to yourself, and give %s.pub to the other party.%n", path, path);
    return 0;
  }
}
