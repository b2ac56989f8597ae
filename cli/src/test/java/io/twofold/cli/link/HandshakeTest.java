package io.twofold.cli.link;

import static io.twofold.cli.link.Site.STORAGE;
import static io.twofold.protocols.Party.ONE;
import static io.twofold.protocols.Party.TWO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.run.Offer;
import io.twofold.spark.run.PartyRun;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.run.StatementRun;
import io.twofold.spark.triples.Booking;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;

class HandshakeTest extends Trials {
  private static final Products QUERY = new Products(1, List.of(100), 128, 2);
  private static final Products OTHER_QUERY = new Products(1, List.of(100), 128, 3);

  @Test
  void differentQueries() {
    assertOffersRefused(List.of(OTHER_QUERY.offer()), "different queries as statement 1");
  }

  @Test
  void differentNumbersOfStatements() {
    assertOffersRefused(List.of(QUERY.offer(), QUERY.offer()), "different queries");
  }

  @Test
  void differentSharings() {
    Offer offer = new Products(2, List.of(100), 128, 2).offer();
    assertOffersRefused(List.of(offer), "table t come from different sharings");
  }

  @Test
  void differentSettings() {
    Offer same = QUERY.offer();
    Map<String, String> zone = Map.of("the time zone", "Asia/Tokyo");
    Offer offer =
        new Offer(
            same.queryDigest(), same.publicDigest(), same.tableIds(), zone, "", same.demand());
    assertOffersRefused(List.of(offer), "differ in the time zone");
  }

  @Test
  void differentProfiles() {
    assertSettingsRefused("different profiles", "profile", "paper");
  }

  @Test
  void samePartyTwice() {
    assertSettingsRefused("same party id", "party", "1", "triples", site.triples(ONE).toString());
  }

  @Test
  void wrongKey() {
    String stranger = site.root().resolve("stranger").toString();
    PartyKeys.generate(STORAGE, stranger);
    assertSettingsRefused("the --peer-key of party 2", "peerKey", stranger + ".pub");
  }

  @Test
  void thePeersTriples() {
    assertSettingsRefused("holds the triples of party 1", "triples", site.triples(ONE).toString());
  }

  @Test
  void differentDeals() {
    Site elsewhere = new Site(site.root().resolve("elsewhere"), site.kafka());
    elsewhere.deal(spark, QUERY, 1);
    assertSettingsRefused("different deals", "triples", elsewhere.triples(TWO).toString());
  }

  @Test
  void aDealServesExactlyItsRuns() {
    site.deal(spark, QUERY, 2);
    runBoth(run + 1, QUERY);
    runBoth(run + 2, QUERY);
    assertRefused(
        Both.errors(party -> agree(site.settings(party, run + 3), List.of(QUERY.offer()))),
        "Too few triples",
        "twofold deal --demand");
    assertThat(files(site.root(), ".parquet")).noneMatch(file -> file.toString().contains("lots"));

    site.deal(spark, QUERY, 1);
    runBoth(run + 3, QUERY);
  }

  @Test
  void aScriptIsBookedWholeOrNotAtAll() {
    site.deal(spark, QUERY, 1);
    List<Offer> script = List.of(QUERY.offer(), OTHER_QUERY.offer());
    assertRefused(
        Both.errors(party -> agree(site.settings(party, run), script)), "for statement 2");
    assertNothingSpent();
  }

  @Test
  void aRunNameServesOneQuery() {
    site.stock(spark, 1 << 20);
    runBoth(run, QUERY);
    assertRefused(
        Both.errors(party -> agree(site.settings(party, run), List.of(OTHER_QUERY.offer()))),
        "was used before with another query");
    assertThat(bookings(ONE)).extracting(Booking::query).containsExactly("SELECT x * y FROM t");
  }

  @Test
  void statementsComeOneAtATime() {
    site.stock(spark, 1 << 20);
    site.deal(spark, OTHER_QUERY, 1);
    List<List<String>> seen =
        Both.results(
            party -> {
              List<String> facts = new ArrayList<>();
              try (PartyRun open = PartyRun.open(spark, STORAGE, site.settings(party, run))) {
                for (Products query : List.of(QUERY, OTHER_QUERY)) {
                  StatementRun statement = open.agree(List.of(query.offer())).get(0);
                  var outputs = site.settings(party, run + query.rounds());
                  site.stages(statement, outputs, query, Products.Watcher.NONE);
                  statement.commit();
                  facts.add(statement.id());
                  facts.add(HexFormat.of().formatHex(statement.sharedSeed().exposeSecretBytes()));
                  facts.add(statement.supply().name());
                }
              }
              return facts;
            });
    assertThat(seen.get(0))
        .isEqualTo(seen.get(1))
        .doesNotHaveDuplicates()
        .containsSubsequence(Supply.GENERAL.name(), Supply.SHAPED.name());
    site.assertRight(run + QUERY.rounds(), QUERY);
    site.assertRight(run + OTHER_QUERY.rounds(), OTHER_QUERY);
  }

  @Test
  void aStoreRestoredFromABackupReusesNoMask() throws IOException {
    site.stock(spark, 1 << 20);
    site.deal(spark, QUERY, 2);
    Transcript transcript = new Transcript(site.root().resolve("transcript"));
    int data = 0;
    for (Party restored : Party.values()) {
      Path backup = site.root().resolve("backup" + restored.id());
      FileUtils.copyDirectory(site.triples(restored).toFile(), backup.toFile());
      for (int i = 0; i < 3; i++) {
        if (i == 1) {
          FileUtils.deleteDirectory(site.triples(restored).toFile());
          FileUtils.moveDirectory(backup.toFile(), site.triples(restored).toFile());
        }
        Products query = new Products(++data, List.of(100), 128, 2);
        String name = run + data;
        Both.results(p -> site.run(spark, site.settings(p, name), query, transcript.of(p, name)));
        site.assertRight(name, query);
      }
    }
    assertThat(transcript.valuesByMask()).hasSize(6 * 2 * 4);
    transcript.assertNoMaskCoversTwoValues();
  }

  @Test
  void aRunThatOneLedgerHasForgottenIsRefused() throws IOException {
    site.stock(spark, 1 << 20);
    Both.results(party -> agree(site.settings(party, run), List.of(QUERY.offer())));
    FileUtils.deleteDirectory(site.triples(ONE).resolve("ledger").toFile());
    assertRefused(
        Both.errors(p -> site.run(spark, site.settings(p, run), QUERY, Products.Watcher.NONE)),
        "ledgers disagree");
  }

  @Test
  void runsAtOnceShareNoMask() {
    site.stock(spark, 1 << 20);
    site.deal(spark, QUERY, 2);
    Transcript transcript = new Transcript(site.root().resolve("transcript"));
    var runs = new ArrayList<CompletableFuture<?>>();
    for (int data = 0; data < 4; data++) {
      Products query = new Products(data, List.of(100), 128, 2);
      String name = run + data;
      for (Party p : Party.values()) {
        runs.add(
            Both.start(
                () -> site.run(spark, site.settings(p, name), query, transcript.of(p, name))));
      }
    }
    runs.forEach(CompletableFuture::join);
    for (int data = 0; data < 4; data++) {
      site.assertRight(run + data, new Products(data, List.of(100), 128, 2));
    }
    assertThat(transcript.valuesByMask()).hasSize(4 * 2 * 4);
  }

  @Test
  void anAbsentPeerIsNamed() {
    assertThatThrownBy(() -> agree(site.settings(ONE, run, "timeout", "6"), List.of(QUERY.offer())))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("Gave up on party 2 after 6 seconds of waiting for its handshake");
    site.deal(spark, QUERY, 1);
    runBoth(run, QUERY);
  }

  @Test
  void anAbsentBrokerIsNamed() throws IOException {
    try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + mute.getLocalPort();
      var settings = site.settings(ONE, run, "timeout", "1", "kafka", address);
      assertThatThrownBy(() -> agree(settings, List.of(QUERY.offer())))
          .isInstanceOf(Failure.class)
          .hasMessageContaining("Kafka at " + address + " does not answer");
    }
  }

  @Test
  void aRefusalBeforeThePeerStartsStillReachesIt() {
    try (PartyRun first = PartyRun.open(spark, STORAGE, site.settings(TWO, run))) {
      first.abort(new Refusal("There is no column z.", "Give x or y."));
    }
    assertThatThrownBy(() -> agree(site.settings(ONE, run), List.of(QUERY.offer())))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("refused by party 2", "There is no column z.");
    site.deal(spark, QUERY, 1);
    runBoth(run, QUERY);
  }

  @Test
  void aForeignErrorsTextStaysAtItsParty() {
    site.deal(spark, QUERY, 1);
    try (PartyRun two = PartyRun.open(spark, STORAGE, site.settings(TWO, run))) {
      var one =
          Both.start(() -> site.run(spark, site.settings(ONE, run), QUERY, Products.Watcher.NONE));
      assertThat(two.agree(List.of(QUERY.offer()))).hasSize(1);
      two.abort(new ArithmeticException("the share 12345"));
      assertThat(Both.error(one))
          .isInstanceOf(Failure.class)
          .hasMessageContainingAll("party 2 failed", "ArithmeticException")
          .hasMessageNotContaining("12345");
    }
  }

  private void assertOffersRefused(List<Offer> second, String words) {
    assertRefusedUnspent(
        party -> agree(site.settings(party, run), party == ONE ? List.of(QUERY.offer()) : second),
        words);
  }

  private void assertSettingsRefused(String words, String... secondsChanges) {
    assertRefusedUnspent(
        party ->
            agree(
                party == ONE ? site.settings(ONE, run) : site.settings(TWO, run, secondsChanges),
                List.of(QUERY.offer())),
        words);
  }

  private void assertRefusedUnspent(Function<Party, ?> command, String words) {
    site.deal(spark, QUERY, 1);
    assertRefused(Both.errors(command), words);
    assertNothingSpent();
  }

  private static void assertRefused(List<Throwable> errors, String... words) {
    assertThat(errors)
        .allSatisfy(e -> assertThat(e).isInstanceOf(Refusal.class).hasMessageContainingAll(words));
  }

  private void assertNothingSpent() {
    assertThat(bookings(ONE)).isEmpty();
    assertThat(bookings(TWO)).isEmpty();
  }

  private List<Booking> bookings(Party party) {
    return site.summary(party).queries();
  }

  private void runBoth(String name, Products query) {
    Both.results(p -> site.run(spark, site.settings(p, name), query, Products.Watcher.NONE));
    site.assertRight(name, query);
  }

  private static List<StatementRun> agree(PartySettings settings, List<Offer> offers) {
    try (PartyRun open = PartyRun.open(spark, STORAGE, settings)) {
      return open.agree(offers);
    }
  }
}
