package io.twofold.spark.job;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a party or the dealer service reaches Kafka. */
public final class KafkaFlags {
  @Option(
      names = "--kafka",
      required = true,
      paramLabel = "HOST:PORT",
      description = "The Kafka brokers.")
  private String servers = "";

  @Option(
      names = "--kafka-properties",
      paramLabel = "FILE",
      description = "Kafka client properties, for TLS and SASL.")
  private @Nullable String properties;

  public String servers() {
    return servers;
  }

  public @Nullable String properties() {
    return properties;
  }
}
