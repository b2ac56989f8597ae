package io.twofold.cli.link;

import static io.twofold.protocols.Party.ONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.twofold.protocols.Failure;
import java.io.IOException;
import java.nio.file.Files;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A site's client properties file was written for other programs than Twofold. */
class ClientPropertiesTest extends Trials {
  private static final Products QUERY = Products.small(5);
  private static final String SASL = "security.protocol=SASL_PLAINTEXT|sasl.mechanism=PLAIN|";
  private static final String PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule";

  @Test
  void settingsThatClashWithTwofoldsOwnDoNoHarm() throws IOException {
    String file =
        write(
            "\uFEFFrequest.timeout.ms=600000|default.api.timeout.ms=10|delivery.timeout.ms=30000"
                + "|transactional.id=t|enable.idempotence=true|acks=0|retries=3|linger.ms=9999"
                + "|buffer.memory=1000|max.request.size=100|batch.size=1|compression.type=zstd"
                + "|group.id=g|group.protocol=consumer|group.instance.id=i|session.timeout.ms=45000"
                + "|group.remote.assignor=uniform|enable.auto.commit=true|client.id=same"
                + "|isolation.level=read_committed|bootstrap.controllers=127.0.0.1:1"
                + "|partitioner.class=com.example.Absent|key.serializer=com.example.Absent"
                + "|value.deserializer=com.example.Absent");
    site.deal(spark, QUERY, 1);

    Both.results(
        party ->
            site.run(
                spark,
                site.settings(party, run, "kafkaProperties", file),
                QUERY,
                Products.Watcher.NONE));

    site.assertRight(run, QUERY);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "request.timeout.ms=soon # the setting request.timeout.ms: Not a number",
        "fetch.max.wait.ms=-1 # the setting fetch.max.wait.ms",
        "security.protocol=SASL_SSL ssl.key.password=hunter22 # the setting security.protocol",
        "security.protocol=SSL|ssl.truststore.location=/absent.p12|ssl.truststore.password=hunter22 # /absent.p12",
        "interceptor.classes=com.example.Absent # com.example.Absent",
        SASL + "sasl.client.callback.handler.class=com.example.Absent # --jars",
        SASL + "sasl.jaas.config=com.example.Absent required password=\"hunter22\"; # --jars",
        SASL + "sasl.jaas.config=" + PLAIN + " required password hunter22; # sasl.jaas.config",
        SASL + "sasl.jaas.config=" + PLAIN + " required password=a hunter22; # sasl.jaas.config",
        SASL + "sasl.jaas.config=" + PLAIN + " hunter22; # sasl.jaas.config",
        SASL + " # sasl.jaas.config"
      })
  void aBadSettingIsNamedAndNoPasswordIsShown(String lines, String expected) throws IOException {
    var settings = site.settings(ONE, run, "kafkaProperties", write(lines));

    Throwable error = catchThrowable(() -> site.run(spark, settings, QUERY, Products.Watcher.NONE));

    assertThat(error).isInstanceOf(Failure.class).hasMessageContaining(expected);
    assertThat(ExceptionUtils.getStackTrace(error)).doesNotContainIgnoringCase("hunter22");
  }

  private String write(String lines) throws IOException {
    return Files.writeString(site.root().resolve("client.properties"), lines.replace('|', '\n'))
        .toString();
  }
}
