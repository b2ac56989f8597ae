package io.twofold.cli;

import io.twofold.broker.EmbeddedBroker;
import io.twofold.cli.launch.Background;
import io.twofold.cli.launch.Scratch;
import io.twofold.protocols.Refusal;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "broker",
    description = "Serves Kafka on 127.0.0.1, for trials, until it is stopped.",
    footer = {"%nExample:", "  twofold broker --port 9092"})
final class BrokerCommand extends Subcommand {
  @Option(names = "--port", paramLabel = "N", description = "Default 9092; 0 takes a free one.")
  private int port = 9092;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Keep the log here, across restarts (default: a temporary folder).")
  private @Nullable Path folder;

  @Override
  public Integer call() throws InterruptedException {
    if (port < 0 || port > 65_535) {
      throw new Refusal("There is no port " + port + ".", "Give one from 0 to 65535.");
    }
    try (Scratch scratch = Scratch.create();
        Background<EmbeddedBroker> broker =
            start(folder == null ? scratch.root() : folder, port, Map.of())) {
      out().println("Kafka is ready on " + broker.get().address());
      out().flush();
      new CountDownLatch(1).await();
    }
    return 0;
  }

  /** Off the command's thread, whose interrupt would leave a broker half started. */
  static Background<EmbeddedBroker> start(Path folder, int port, Map<String, String> settings) {
    return new Background<>(
        "twofold-broker",
        () -> EmbeddedBroker.start(folder, port, settings),
        EmbeddedBroker::close);
  }
}
