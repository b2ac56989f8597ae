package io.twofold.cli.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.broker.EmbeddedBroker;
import io.twofold.protocols.Party;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two party processes and a broker process go through a seeded plan of faults. This is the short
 * form; {@code -Dtwofold.faults=200} gives the long one, and {@code -Dtwofold.seed} another plan.
 */
@Tag("long")
class FaultRunTest {
  private static final int RUNS = Integer.getInteger("twofold.faults", 20) / Fault.PER_RUN;
  private static final long SEED = Long.getLong("twofold.seed", 1);

  private final List<Fault> plan = Fault.plan(SEED, RUNS);
  private final Map<Party, Jvm> parties = new EnumMap<>(Party.class);
  private Site site;
  private int port;
  private Jvm broker;
  private int started;

  /** Serves Kafka from a folder, on a port. */
  static final class Broker {
    public static void main(String[] args) {
      Jvm.endWithParent();
      // A killed broker may return only when its session has lapsed.
      Map<String, String> settings = Map.of("broker.session.timeout.ms", "3000");
      EmbeddedBroker.start(Path.of(args[0]), Integer.parseInt(args[1]), settings).awaitShutdown();
    }
  }

  @BeforeEach
  void start(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path root) throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    site = Site.withKeys(root, "127.0.0.1:" + port);
    Files.createDirectory(root.resolve("faults"));
    startBroker();
    site.deal(Trials.localSpark(), Fault.query(0), RUNS / 2);
    site.stock(Trials.localSpark(), (long) RUNS << 18);
    Stream.of(Party.values()).forEach(this::startParty);
  }

  @AfterEach
  void stop() {
    parties.values().forEach(Jvm::close);
    broker.close();
  }

  @Test
  void everyRunEndsInTheRightAnswerAndNoMaskCoversTwoValues() throws IOException {
    for (Fault kill : plan.stream().filter(Fault::isKill).toList()) {
      await("the party comes to " + kill, kill.reached(site.root())::exists);
      strike(kill);
    }
    await("both parties end", () -> parties.values().stream().allMatch(Jvm::hasSucceeded));

    assertThat(plan).allMatch(fault -> fault.reached(site.root()).exists());
    assertThat(plan).map(Fault::point).contains(Fault.Point.values());
    assertThat(plan).map(Fault::effect).contains(Fault.Effect.values());
    for (int run = 0; run < RUNS; run++) {
      site.assertRight(Fault.runName(run), Fault.query(run));
    }
    Transcript transcript = new Transcript(site.root().resolve("transcript"));
    transcript.assertNoMaskCoversTwoValues();
    // Just the masks that a run without faults takes, though many were sent again.
    int masks = RUNS * 2 * Fault.query(0).batches() * Fault.query(0).rounds();
    assertThat(transcript.valuesByMask()).hasSize(masks);
    assertThat(transcript.sends()).isGreaterThan(masks);
    for (Party party : Party.values()) {
      assertThat(site.summary(party).queries()).hasSize(RUNS);
      assertThat(site.summary(party).committed()).isEqualTo(RUNS);
    }
    System.out.printf(
        "%d faults in %d runs: %s; %d sends under %d masks%n",
        plan.size(),
        RUNS,
        new TreeMap<>(
            plan.stream().collect(Collectors.groupingBy(Fault::effect, Collectors.counting()))),
        transcript.sends(),
        masks);
  }

  private void await(String what, BooleanSupplier condition) {
    broker.awaitUntil(
        what,
        () -> {
          parties.values().forEach(Jvm::hasSucceeded);
          return condition.getAsBoolean();
        });
  }

  private void strike(Fault kill) throws IOException {
    if (kill.effect() == Fault.Effect.PARTY_KILLED) {
      parties.get(kill.party()).close();
      startParty(kill.party());
      return;
    }
    broker.close();
    Files.createFile(kill.struck(site.root()).toPath());
    if (kill.effect() == Fault.Effect.BROKER_WIPED) {
      FileUtils.deleteDirectory(site.root().resolve("kafka").toFile());
    }
    startBroker();
  }

  private void startBroker() {
    broker = launch("broker", Jvm.of(Broker.class, site.root().resolve("kafka"), port));
  }

  private void startParty(Party party) {
    var command = Jvm.of(FaultyParty.class, site.root(), site.kafka(), party.id(), SEED, RUNS);
    parties.put(party, launch("party" + party.id(), command));
  }

  private Jvm launch(String name, ProcessBuilder command) {
    command.command().add(1, "-Djava.io.tmpdir=" + site.root());
    return Jvm.start(command, site.root().resolve(name + "-" + started++ + ".log"));
  }
}
