package io.twofold.spark.storage;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Refusal;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** This module's class path has no connector, so nothing is contacted. */
class MissingConnectorTest {
  @ParameterizedTest
  @CsvSource({
    "s3a://bucket/data, hadoop-aws",
    "s3://bucket/data, s3a://",
    "abfss://container/data, connector's jars",
    "hfds://cluster/data, Check the path"
  })
  void theRefusalSaysHowToAddIt(String path, String advice) {
    Configuration settings = new Configuration();
    settings.set("fs.s3a.endpoint", "http://127.0.0.1:1");
    settings.set("fs.s3a.access.key", "unused");
    settings.set("fs.s3a.secret.key", "unused");
    settings.set(
        "fs.s3a.aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider");

    assertThatThrownBy(() -> new Storage(settings).qualify(path))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll(path, advice, "TWOFOLD_CLASSPATH", "--jars");
  }
}
