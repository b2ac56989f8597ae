package io.twofold.spark.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartySettingsTest {
  private final Map<String, String> conf =
      new HashMap<>(
          Map.of(
              "spark.master", "local",
              "spark.twofold.party", "2",
              "spark.twofold.run", "study-1.a",
              "spark.twofold.triples", "triples",
              "spark.twofold.waveBytes", "1.5g"));

  @Test
  void readsItsOwnKeys() {
    PartySettings settings = PartySettings.from(conf);
    assertThat(settings.party()).isEqualTo(Party.TWO);
    assertThat(settings.runName()).isEqualTo("study-1.a");
    assertThat(settings.profile()).isEqualTo(Profile.SEALED);
    assertThat(settings.waveBytes()).isEqualTo(3L << 29);
  }

  @ParameterizedTest
  @CsvSource({
    "peer-key, x, Did you mean spark.twofold.peerKey?",
    "timout, 5, Did you mean spark.twofold.timeout?",
    "party, 3, Give 1 or 2",
    "run, ../x, is no value for run",
    "run, ' ', spark.twofold.run is missing",
    "timeout, 0, a whole number from 1",
    "timeout, 5s, a whole number from 1",
    "waveBytes, -1g, is no size",
    "waveBytes, 99999t, is no size",
    "progress, yes, true or false"
  })
  void refusesWithTheFix(String name, String value, String words) {
    conf.put(PartySettings.PREFIX + name, value);
    assertThatThrownBy(() -> PartySettings.from(conf).checkForRun())
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(words);
  }
}
