package io.twofold.cli.link;

import io.twofold.protocols.Party;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/**
 * One fault of a seeded plan, which every process derives for itself.
 *
 * @param block of the first stage; with the round, it places a fault that strikes within a block
 */
record Fault(int number, int run, Party party, Point point, int block, int round, Effect effect) {
  static final int PER_RUN = 5;

  /** Every so many runs, a real process is killed. */
  private static final int KILL_EVERY = 2;

  enum Point {
    BEFORE_RESERVATION,
    AFTER_RESERVATION,
    BEFORE_SEND,
    AFTER_SEND,
    BEFORE_COMMIT,
    AFTER_COMMIT;

    boolean isInTask() {
      return this == BEFORE_SEND || this == AFTER_SEND;
    }
  }

  enum Effect {
    TASK_FAILS,
    /** The party drops its run without a word, and opens it again in the same process. */
    PARTY_CUT_OFF,
    PARTY_KILLED,
    BROKER_KILLED,
    /** The broker is killed, and comes back with an empty disk. */
    BROKER_WIPED
  }

  static Products query(int run) {
    return Products.small(run);
  }

  static String runName(int run) {
    return "run" + run;
  }

  /** Faults are dealt from decks: four runs have each point, and forty each kill at each point. */
  static List<Fault> plan(long seed, int runs) {
    Random random = new Random(seed);
    List<Effect> kills = List.of(Effect.PARTY_KILLED, Effect.BROKER_KILLED, Effect.BROKER_WIPED);
    Map<Effect, List<Point>> decks = new HashMap<>();
    List<Fault> plan = new ArrayList<>();
    int killed = 0;
    for (int run = 0; run < runs; run++) {
      // A party passes each of these places once for sure, so no two faults may share one.
      Set<List<Object>> taken = new HashSet<>();
      while (taken.size() < PER_RUN) {
        boolean kill = taken.isEmpty() && (run < kills.size() || run % KILL_EVERY == 0);
        Effect effect = kill ? kills.get(killed++ % kills.size()) : Effect.PARTY_CUT_OFF;
        Point point = draw(decks.computeIfAbsent(effect, none -> new ArrayList<>()), kill, random);
        if (!kill && point.isInTask() && random.nextBoolean()) {
          effect = Effect.TASK_FAILS;
        }
        Party party = Party.of(1 + random.nextInt(2));
        int block = point.isInTask() ? random.nextInt(query(run).blocks(0)) : 0;
        int round = point.isInTask() ? random.nextInt(query(run).rounds()) : 0;
        if (taken.add(List.of(party, point, block, round))) {
          plan.add(new Fault(plan.size(), run, party, point, block, round, effect));
        }
      }
    }
    return plan;
  }

  private static Point draw(List<Point> deck, boolean kill, Random random) {
    if (deck.isEmpty()) {
      deck.addAll(List.of(Point.values()));
      deck.addAll(kill ? List.of() : List.of(Point.BEFORE_SEND, Point.AFTER_SEND));
    }
    return deck.remove(random.nextInt(deck.size()));
  }

  boolean isKill() {
    return effect != Effect.TASK_FAILS && effect != Effect.PARTY_CUT_OFF;
  }

  /** The file that the party makes when it has come to this fault. */
  File reached(Path root) {
    return root.resolve("faults/" + number + ".reached").toFile();
  }

  /** The file that the test makes when it has killed. */
  File struck(Path root) {
    return root.resolve("faults/" + number + ".struck").toFile();
  }
}
