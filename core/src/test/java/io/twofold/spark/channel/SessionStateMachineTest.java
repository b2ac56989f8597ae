package io.twofold.spark.channel;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Seed;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SessionStateMachineTest {
  private static final Identity ONE = new Identity("1.0", Party.ONE, "a", "b");
  private static final Identity TWO = new Identity("1.0", Party.TWO, "b", "a");
  private static final byte[] BODY = {42};

  private final Seed key = Seed.random();
  private final List<Signal> log = new ArrayList<>();
  private final Map<SessionStateMachine, Integer> positions = new LinkedHashMap<>();

  @Test
  void otherVersionsAreRefusedAtBoth() {
    assertRefusedAtBoth(new Identity("1.1", Party.TWO, "b", "a"), "incompatible versions");
  }

  @Test
  void oneKeyForBothIsRefused() {
    assertRefusedAtBoth(new Identity("1.0", Party.TWO, "a", "a"), "the same private key");
  }

  @Test
  void theDeadAreNotMet() {
    SessionStateMachine old = join(ONE);
    positions.remove(join(TWO));
    positions.remove(old);
    assertThat(join(ONE).session()).isZero();
  }

  @Test
  void aRestartedPeerHearsTheStandingNotesAlone() {
    SessionStateMachine one = join(ONE);
    positions.remove(join(TWO));
    one.stand("standing", BODY);
    one.tell("passing", BODY);
    long before = one.session();
    SessionStateMachine two = join(TWO);
    assertThat(one.session()).isGreaterThan(before);
    assertThat(two.heard("standing")).contains(BODY);
    assertThat(two.heard("passing")).isEmpty();
  }

  @Test
  void aCopyOfTheWholeLogChangesNothing() {
    SessionStateMachine one = join(ONE);
    SessionStateMachine killed = join(TWO);
    killed.tell("old", BODY);
    Signal late =
        killed.finalStatus(new FinalStatus(FinalStatus.Ending.FAILED, "x", List.of(), false));
    positions.remove(killed);
    SessionStateMachine two = join(TWO);
    List<Long> sessions = List.of(one.session(), two.session());
    log.add(late);
    log.addAll(List.copyOf(log));
    deliver();
    assertThat(List.of(one.session(), two.session())).isEqualTo(sessions);
    assertThat(one.heard("old")).isEmpty();
    assertThat(List.of(one.trouble(), two.trouble())).allMatch(Optional::isEmpty);
  }

  @Test
  void aStrangerCannotEndARun() {
    SessionStateMachine one = join(ONE);
    SessionStateMachine two = join(TWO);
    assertThat(join(new Identity("1.0", Party.TWO, "c", "a")).trouble()).isPresent();
    assertThat(List.of(one.trouble(), two.trouble())).allMatch(Optional::isEmpty);
  }

  @Test
  void aFinalStatusStopsThePeerAndOutlivesItsSender() {
    SessionStateMachine one = join(ONE);
    SessionStateMachine two = join(TWO);
    log.add(
        two.finalStatus(
            new FinalStatus(FinalStatus.Ending.FAILED, "No disk.", List.of("x"), false)));
    deliver();
    assertThat(one.trouble().orElseThrow())
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("party 2", "No disk.");
    positions.clear();
    SessionStateMachine resumed = join(ONE);
    assertThat(resumed.trouble()).isEmpty();
    assertThat(resumed.leftHavingCommitted("x")).isTrue();
  }

  @Test
  void aGreetingThatCrossesItsSendersFinalStatusRevivesNoOne() {
    SessionStateMachine two = join(TWO);
    SessionStateMachine one = new SessionStateMachine(ONE, key, log::add);
    positions.put(one, 0);
    log.add(one.hello());
    log.add(
        two.finalStatus(new FinalStatus(FinalStatus.Ending.REFUSED, "No table.", List.of(), true)));
    deliver();
    assertThat(one.trouble().orElseThrow()).hasMessageContaining("No table.");
  }

  @Test
  void noDamagedSignalIsTaken() {
    SessionStateMachine one = join(ONE);
    join(TWO).tell("subject", BODY);
    Signal note = log.get(log.size() - 1);
    Mangler mangler = new Mangler(2);
    for (int trial = 0; trial < 5000; trial++) {
      assertThat(Signal.parse(mangler.mangle(note.toBytes())).orElse(note)).isEqualTo(note);
    }
    // The checksum is no secret, so the seal must catch what has a right one.
    for (Signal forged :
        List.of(
            new Signal(note.kind(), TWO, note.from(), note.to(), "other", note.sealed()),
            new Signal(Signal.Kind.FAREWELL, TWO, note.from(), note.to(), "subject", note.sealed()),
            new Signal(note.kind(), TWO, note.from(), note.to(), "subject", "AAAA"),
            new Signal(note.kind(), TWO, note.from(), note.to(), "subject", "?"))) {
      assertThat(one.take(forged, true)).isFalse();
    }
    assertThat(one.heard("subject")).isEmpty();
  }

  private void assertRefusedAtBoth(Identity second, String words) {
    assertThat(List.of(join(ONE), join(second)))
        .allSatisfy(
            party ->
                assertThat(party.trouble().orElseThrow())
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining(words));
  }

  private SessionStateMachine join(Identity identity) {
    SessionStateMachine machine = new SessionStateMachine(identity, key, log::add);
    positions.put(machine, 0);
    log.add(machine.hello());
    deliver();
    return machine;
  }

  /** Lets every living party read the log, until none has more to say. */
  private void deliver() {
    while (positions.values().stream().anyMatch(position -> position < log.size())) {
      positions.replaceAll(
          (party, position) -> {
            if (position == log.size()) {
              return position;
            }
            assertThat(party.take(log.get(position), true)).isTrue();
            return position + 1;
          });
    }
  }
}
