package io.twofold.cli.link;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;

/** A real MinIO server on 127.0.0.1, with one bucket. */
record Minio(Jvm server, String endpoint) implements AutoCloseable {
  static final String BUCKET = "s3a://twofold";
  private static final String USER = "twofold-test";
  private static final String PASSWORD = "word-of-the-test";

  static Minio start(Path program, Path folder) throws IOException {
    Files.createDirectories(folder.resolve("data/twofold"));
    String address = "127.0.0.1:" + BrokerRefusalsTest.freePort();
    ProcessBuilder command =
        new ProcessBuilder(
                program.toString(), "server", "--address", address, "--certs-dir", "certs", "data")
            .directory(folder.toFile());
    command.environment().put("MINIO_ROOT_USER", USER);
    command.environment().put("MINIO_ROOT_PASSWORD", PASSWORD);
    command.environment().put("MINIO_BROWSER", "off");
    command.environment().put("MINIO_UPDATE", "off");
    Minio minio = new Minio(Jvm.start(command, folder.resolve("minio.log")), "http://" + address);
    minio.server.awaitUntil("MinIO serves", minio::isReady);
    return minio;
  }

  private boolean isReady() {
    try {
      var health = URI.create(endpoint + "/minio/health/cluster").toURL().openConnection();
      return ((HttpURLConnection) health).getResponseCode() == HttpURLConnection.HTTP_OK;
    } catch (IOException notYet) {
      return false;
    }
  }

  /** With these the connector looks for no other endpoint, region or credentials. */
  Map<String, String> settings() {
    return Map.of(
        "fs.s3a.endpoint", endpoint,
        "fs.s3a.endpoint.region", "us-east-1",
        "fs.s3a.path.style.access", "true",
        "fs.s3a.aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
        "fs.s3a.access.key", USER,
        "fs.s3a.secret.key", PASSWORD,
        "fs.s3a.fast.upload.buffer", "bytebuffer");
  }

  Configuration configuration(boolean withDefaults) {
    Configuration configuration = new Configuration(withDefaults);
    settings().forEach(configuration::set);
    return configuration;
  }

  @Override
  public void close() {
    server.close();
  }
}
