package io.twofold.cli.link;

import static io.twofold.cli.link.Products.Watcher.NONE;
import static io.twofold.cli.link.Site.STORAGE;
import static io.twofold.protocols.Party.ONE;
import static io.twofold.protocols.Party.TWO;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.broker.EmbeddedBroker;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.spark.channel.Waiting;
import io.twofold.spark.run.PartyRun;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.run.StatementRun;
import io.twofold.spark.run.Traffic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.ActiveJob;
import org.apache.spark.scheduler.ResultStage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import scala.Function2;
import scala.collection.Iterator;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

class RecoveryTest extends Trials {
  private static final Products QUERY = Products.small(7);
  private static final String[] IN_ORDER = {"lanes", "1", "blocksInFlight", "1"};

  /** In a record's key: the version, the statement's id, the stage, the block and the batch. */
  private static final int ROUND_OFFSET = 1 + 16 + 4 + 4 + 8;

  private Transcript transcript;
  private Topics topics;
  private EmbeddedBroker ownBroker;

  @BeforeEach
  void deal() {
    site.deal(spark, QUERY, 1);
    transcript = new Transcript(site.root().resolve("transcript"));
    topics = Topics.at(broker.address());
  }

  @Test
  void unequalClustersMeasureTheSameTrafficAndLeaveNothing() {
    List<Traffic> traffic =
        Both.results(p -> p == ONE ? party(p, NONE, "lanes", "3") : party(p, NONE, IN_ORDER));
    assertRightAndSafe();
    assertThat(traffic).extracting(Traffic::bytes).containsOnly(1003L * 2 * 2 * 16);
    assertThat(traffic.get(0).plus(traffic.get(1)).dealerBytes()).isEqualTo(1003L * 2 * 16);
    awaitTrue("the topic is gone", () -> !topics.names().contains(topic()));
  }

  @Test
  void messagesLargerThanTheBrokersLimitArrive() {
    Products large = new Products(1, List.of(140_000), 1 << 18, 1);
    site.deal(spark, large, 1);
    Both.results(party -> site.run(spark, site.settings(party, run), large, NONE));
    site.assertRight(run, large);
  }

  @Test
  void lanesThatCannotAllRunFallBackToFewer() {
    // Each party believes that it has all four slots, and the first to submit takes them.
    Both.results(party -> party(party, NONE, "lanes", "4", "stallSeconds", "1"));
    assertRightAndSafe();
  }

  @Test
  void aFailedTaskRunsAgain() {
    Hook fault = Hook.once(3, 1, () -> fail(new IllegalStateException("injected")));
    Both.results(party -> party(party, party == TWO ? fault : NONE));
    assertRightAndSafe();
    assertThat(transcript.sends()).isGreaterThan(transcript.valuesByMask().size());
  }

  @Test
  void aSpeculativeTwinOfEachTaskIsHarmless() {
    CountDownLatch attempts = new CountDownLatch(2);
    List<CompletableFuture<?>> twins = new CopyOnWriteArrayList<>();
    Hook straggler =
        Hook.of(
            new Products.Watcher() {
              @Override
              public void afterSend(Products.Send send) {
                if (send.stage() == 0 && send.batch() == 6 && send.round() == 1) {
                  attempts.countDown();
                  if (attempts.getCount() == 1) {
                    twins.addAll(speculate());
                  }
                  awaitTrue("the twin has caught up", () -> attempts.getCount() == 0);
                }
              }
            });
    Both.results(party -> party(party, party == TWO ? straggler : NONE, IN_ORDER));
    assertThat(twins).hasSize(2);
    spark.sparkContext().cancelAllJobs();
    assertRightAndSafe();
    assertThat(transcript.sends()).isGreaterThan(transcript.valuesByMask().size());
  }

  /** Starts the running jobs' very tasks once more, which Spark itself does only across hosts. */
  @SuppressWarnings("unchecked")
  private static List<CompletableFuture<?>> speculate() {
    List<CompletableFuture<?>> twins = new ArrayList<>();
    for (ActiveJob job :
        CollectionConverters.asJava(spark.sparkContext().dagScheduler().activeJobs().toList())) {
      ResultStage stage = (ResultStage) job.finalStage();
      var task = (Function2<TaskContext, Iterator<Object>, Object>) stage.func();
      var lanes = (RDD<Object>) stage.rdd();
      twins.add(Both.start(() -> spark.sparkContext().runJob(lanes, task, ClassTag.Object())));
    }
    return twins;
  }

  @Test
  void aTaskThatAlwaysFailsStopsBothParties() {
    Hook fault =
        Hook.of(
            new Products.Watcher() {
              @Override
              public void beforeBlock(int stage, int block) {
                throw new IllegalStateException("injected");
              }
            });
    List<Throwable> errors = Both.errors(party -> party(party, party == TWO ? fault : NONE));
    assertThat(errors.get(1)).isInstanceOf(Failure.class).hasMessageContaining("injected");
    assertThat(errors.get(0)).isInstanceOf(Failure.class).hasMessageContaining("party 2 failed");
    assertThat(errors.get(0)).hasMessageNotContaining("injected");
  }

  @Test
  void aPartyThatVanishesResumesWhileItsPeerWaits() {
    CompletableFuture<Traffic> one = Both.start(() -> party(ONE, NONE, IN_ORDER));
    vanishInLastSendOfBlock2();
    party(TWO, NONE, IN_ORDER);
    one.join();
    assertRightAndSafe();
    assertThat(transcript.finished(run)).doesNotHaveDuplicates().hasSize(2 * 9);
  }

  @Test
  void aVanishedPartyIsNamedAndBothResumeFromTheLog() {
    CompletableFuture<Traffic> one = Both.start(() -> party(ONE, NONE, "timeout", "6"));
    vanishInLastSendOfBlock2();
    assertThat(Both.error(one))
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("Gave up on party 2", "messages for stage 1 of statement 1");
    assertThat(transcript.finished(run)).contains(run + "/1/0/2").doesNotContain(run + "/2/0/2");

    Both.results(party -> party(party, NONE, IN_ORDER));
    assertRightAndSafe();
    assertThat(transcript.finished(run)).doesNotHaveDuplicates();
  }

  @Test
  void aBlockWhoseMessagesAreLostRunsAgainAtBothParties() {
    Hook stop = Hook.once(5, 0, () -> fail(new Failure("Injected.", "Resume.")));
    assertThat(Both.errors(party -> party(party, party == TWO ? stop : NONE, IN_ORDER))).hasSize(2);
    STORAGE.delete(
        new org.apache.hadoop.fs.Path(site.out(TWO, run), "stage0/block-000001.parquet"));
    topics.create("elsewhere", 3);

    Both.results(party -> party(party, NONE, "topic", "elsewhere"));
    assertRightAndSafe();
    assertThat(transcript.finished(run)).containsOnlyOnce(run + "/1/0/0");
    assertThat(transcript.finished(run)).filteredOn((run + "/1/0/1")::equals).hasSize(2);
  }

  @Test
  void aFinishedRunNeedsNoPeer() {
    Both.results(party -> party(party, NONE));
    try (PartyRun again = PartyRun.open(spark, STORAGE, site.settings(TWO, run))) {
      assertThat(again.agree(List.of(QUERY.offer()))).allMatch(StatementRun::isCommitted);
    }
  }

  @Test
  void theLastToCommitTellsItsPeerAcrossABrokersRestart(@TempDir Path folder) {
    try (PartyRun two = openOnOwnBroker(folder)) {
      var one = Both.start(() -> party(ONE, NONE));
      StatementRun statement = two.agree(List.of(QUERY.offer())).get(0);
      site.stages(statement, site.settings(TWO, run), QUERY, transcript.of(TWO, run));
      awaitTrue(
          "party 1 has committed",
          () ->
              topics.read(topic(), 0).stream()
                  .anyMatch(signal -> new String(signal.value(), UTF_8).contains("committed/")));
      ownBroker.close();
      var leaving =
          Both.start(
              () -> {
                statement.commit();
                two.close();
                return true;
              });
      // Longer than one attempt to say final status.
      Waiting.sleep(Duration.ofSeconds(6));
      ownBroker = EmbeddedBroker.start(folder, ownBroker.port());
      leaving.join();
      one.join();
    } finally {
      ownBroker.close();
    }
    assertRightAndSafe();
  }

  private PartyRun openOnOwnBroker(Path folder) {
    ownBroker = EmbeddedBroker.start(folder, 0);
    site = new Site(site.root(), ownBroker.address());
    topics = Topics.at(ownBroker.address());
    return PartyRun.open(spark, STORAGE, site.settings(TWO, run));
  }

  @Test
  void duplicatedAndStaleRecordsAreHarmless() {
    Hook echo =
        Hook.once(
            4,
            1,
            () ->
                topics.write(
                    IntStream.range(0, 3)
                        .mapToObj(partition -> topics.read(topic(), partition))
                        .flatMap(List::stream)
                        .map(Topics::copy)
                        .toList()));
    Both.results(party -> party(party, party == ONE ? echo : NONE, IN_ORDER));
    assertRightAndSafe();
    assertThat(transcript.finished(run)).doesNotHaveDuplicates();
  }

  @Test
  void anAlteredMessageIsDetectedAndTheRunResumes() {
    Hook moveToNextRound =
        Hook.once(
            4,
            1,
            () -> {
              List<ConsumerRecord<byte[], byte[]>> sent = topics.read(topic(), 1);
              ConsumerRecord<byte[], byte[]> last = sent.get(sent.size() - 1);
              ByteBuffer.wrap(last.key()).putInt(ROUND_OFFSET, 1);
              topics.write(List.of(Topics.copy(last)));
            });
    assertThat(Both.errors(party -> party(party, party == ONE ? moveToNextRound : NONE, IN_ORDER)))
        .allSatisfy(e -> assertThat(e).isInstanceOf(Failure.class).hasMessageContaining("altered"));
    Both.results(party -> party(party, NONE, IN_ORDER));
    assertRightAndSafe();
  }

  @Test
  void anAlteredSignalLeadsToANewMeeting() {
    Hook garble =
        Hook.once(
            4,
            1,
            () -> {
              ProducerRecord<byte[], byte[]> signal = Topics.copy(topics.read(topic(), 0).get(0));
              signal.value()[signal.value().length / 2] ^= 1;
              topics.write(List.of(signal));
            });
    Both.results(party -> party(party, party == ONE ? garble : NONE, IN_ORDER));
    assertRightAndSafe();
  }

  @Test
  void aDamagedTripleFileStopsBothParties() throws IOException {
    Path file = files(site.triples(TWO), ".parquet").get(2);
    byte[] bytes = Files.readAllBytes(file);
    bytes[500] ^= 1;
    Files.write(file, bytes);
    assertThat(Both.errors(party -> party(party, NONE)))
        .allSatisfy(
            e -> assertThat(e).isInstanceOf(Failure.class).hasMessageContaining(file.toString()));
  }

  @Test
  void theBrokerHoldsOneWaveAtATime() {
    List<Integer> held = new CopyOnWriteArrayList<>();
    Hook count =
        Hook.once(
            7,
            1,
            () -> {
              awaitTrue("earlier waves are gone", () -> topics.read(topic(), 1).size() <= 4);
              held.add(topics.read(topic(), 1).size());
            });
    Both.results(p -> party(p, p == ONE ? count : NONE, "lanes", "1", "waveBytes", "8k"));
    assertRightAndSafe();
    assertThat(held).containsExactly(1);
  }

  /** Party 1 gets all that it needs for block 2, and party 2 does not finish it. */
  private void vanishInLastSendOfBlock2() {
    PartySettings settings = site.settings(TWO, run, IN_ORDER);
    try (PartyRun two = PartyRun.open(spark, STORAGE, settings)) {
      Hook death =
          Hook.of(
              new Products.Watcher() {
                @Override
                public void afterSend(Products.Send send) {
                  if (send.batch() == 5 && send.round() == 1) {
                    awaitTrue(
                        "party 1 is ahead",
                        () -> transcript.finished(run).contains(run + "/1/0/2"));
                    vanish(two);
                    throw new IllegalStateException("injected");
                  }
                }
              });
      StatementRun statement = two.agree(List.of(QUERY.offer())).get(0);
      assertThatThrownBy(
              () -> site.stages(statement, settings, QUERY, transcript.of(TWO, run, death)))
          .isInstanceOf(Failure.class);
    }
  }

  private Traffic party(Party party, Products.Watcher watcher, String... changes) {
    return site.run(
        spark, site.settings(party, run, changes), QUERY, transcript.of(party, run, watcher));
  }

  private void assertRightAndSafe() {
    site.assertRight(run, QUERY);
    transcript.assertNoMaskCoversTwoValues();
  }

  private String topic() {
    return "twofold-" + run;
  }

  private static void fail(RuntimeException error) {
    throw error;
  }
}
