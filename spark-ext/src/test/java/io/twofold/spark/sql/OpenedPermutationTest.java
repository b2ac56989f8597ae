package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.shuffle.SecShuffle;
import io.twofold.spark.physical.Move;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.BatchLinks;
import io.twofold.spark.run.BlockWork;
import io.twofold.spark.run.StageRunner;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.runtime.Execution;
import io.twofold.spark.runtime.PlanRunner;
import io.twofold.spark.runtime.Workspace;
import io.twofold.spark.triples.Allocator;
import io.twofold.spark.triples.Dealing;
import io.twofold.spark.triples.Demand;
import io.twofold.spark.triples.Demands;
import io.twofold.spark.triples.Inventory;
import io.twofold.spark.triples.Reservation;
import io.twofold.spark.triples.StageSupply;
import io.twofold.spark.triples.StatementDemand;
import io.twofold.spark.triples.TripleStore;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What a move shows to each party is uniform, whatever the destinations are. */
class OpenedPermutationTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final int MOVES = 120;
  private static final int ROWS = 3;
  private static final int ORDERS = 6;

  /** With 5 degrees of freedom, chance passes this about once in a billion runs. */
  private static final double LIMIT = 51;

  private final Map<String, CompletableFuture<byte[]>> messages = new ConcurrentHashMap<>();

  @Test
  void neitherPartySeesAnythingOfTheDestinations(@TempDir Path folder) {
    // Each move sends every row to its own place.
    List<Move> moves =
        IntStream.range(0, MOVES)
            .mapToObj(
                i ->
                    new Move(
                        3 * i,
                        SharedField.rowNumbers(ROWS, false),
                        List.of(),
                        new Table("t" + i, ROWS, ROWS, null)))
            .toList();
    StatementDemand demand =
        new StatementDemand(
            moves.stream().flatMap(move -> move.demands(Supply.SHAPED).stream()).toList());
    Dealing.forDemand(
        STAGE.study().plain(), new Demand(List.of(demand)), 1, folder + "/1", folder + "/2");
    Side two = Study.both(party -> new Side(party, folder, demand).run(moves)).get(1);

    List<List<Integer>> opened = moves.stream().map(move -> openedTo(two, move)).toList();
    List<List<Integer>> tagOrders = moves.stream().map(move -> order(tags(move))).toList();
    assertThat(chiSquared(opened)).isLessThan(LIMIT);
    assertThat(chiSquared(tagOrders)).isLessThan(LIMIT);
    // Party 1 knows its permutation, which is what was opened. Taking it out must not help.
    assertThat(
            chiSquared(
                IntStream.range(0, MOVES)
                    .mapToObj(i -> opened.get(i).stream().map(tagOrders.get(i)::get).toList())
                    .toList()))
        .isLessThan(LIMIT);
    assertThat(moves.stream().flatMap(move -> tags(move).stream())).doesNotHaveDuplicates();

    // Without party 1's half, party 2 would see the destinations themselves.
    assertThat(chiSquared(Collections.nCopies(MOVES, List.of(0, 1, 2)))).isGreaterThan(LIMIT);
    // Without party 2's half, the tags would be the rows' places in the permuted table.
    List<List<Integer>> untagged =
        opened.stream().map(own -> own.stream().map(own::indexOf).toList()).toList();
    assertThat(chiSquared(untagged)).isGreaterThan(LIMIT);
  }

  private List<Integer> openedTo(Side two, Move move) {
    SecShuffle shuffle = move.shuffle();
    List<Limbs> received =
        SecShuffle.fromBytes(sentTo(Party.TWO, move.stage() + 1).join(), shuffle.widths(), ROWS);
    Limbs opened =
        shuffle
            .subtract(received, two.material(move.stage()).shuffleMaterial().correction(0))
            .get(0);
    return IntStream.range(0, ROWS)
        .mapToObj(row -> opened.unsigned(row, shuffle.destinationBits()).intValue())
        .toList();
  }

  private List<BigInteger> tags(Move move) {
    int bits = move.shuffle().tagBits();
    Limbs tags =
        SecShuffle.fromBytes(sentTo(Party.ONE, move.stage() + 2).join(), List.of(bits), ROWS)
            .get(0);
    return IntStream.range(0, ROWS).mapToObj(row -> tags.unsigned(row, bits)).toList();
  }

  private static List<Integer> order(List<BigInteger> values) {
    return values.stream().map(values.stream().sorted().toList()::indexOf).toList();
  }

  private static double chiSquared(List<List<Integer>> orders) {
    Map<List<Integer>, Long> counts =
        orders.stream().collect(Collectors.groupingBy(order -> order, Collectors.counting()));
    assertThat(counts.keySet())
        .allSatisfy(order -> assertThat(order).containsExactlyInAnyOrder(0, 1, 2));
    return counts.values().stream().mapToDouble(count -> count * count).sum() * ORDERS / MOVES
        - MOVES;
  }

  /** Each stage of a move has one message. */
  private CompletableFuture<byte[]> sentTo(Party party, int stage) {
    return messages.computeIfAbsent(party + "/" + stage, key -> new CompletableFuture<>());
  }

  /** One party, with the dealer's real lot. Its messages pass in memory. */
  private final class Side implements StageRunner {
    private final Party party;
    private final Workspace workspace;
    private final TripleStore store;
    private final StatementDemand demand;
    private final Reservation reservation;

    Side(Party party, Path folder, StatementDemand demand) {
      this.party = party;
      this.demand = demand;
      workspace =
          new Workspace(
              Study.STORAGE,
              Study.STORAGE.qualify(folder + "/work" + party.id()),
              "id",
              party,
              Map.of());
      store =
          new TripleStore(Study.STORAGE, Study.STORAGE.qualify(folder + "/" + party.id()), party);
      Inventory free = store.inventory(List.of(demand.digest()));
      reservation = new Allocator(free, free, false).take(1, new Demands(supply -> demand));
    }

    Side run(List<Move> moves) {
      Execution execution = new Execution(null, workspace, this, null, Long.MAX_VALUE, 0);
      SecurePlan plan =
          new SecurePlan(
              List.copyOf(moves),
              List.of(),
              Profile.SEALED,
              List.of(),
              false,
              List.of(),
              List.of(),
              List.of(),
              List.of());
      IntStream.range(0, MOVES).forEach(new PlanRunner(plan, null, execution, words -> {})::run);
      return this;
    }

    @Override
    public StageSupply material(int stage) {
      return store.supply(reservation, demand, stage);
    }

    @Override
    public Traffic runAsOne(int first, int stages, BlockWork work) {
      work.run(
          0,
          new BatchLinks() {
            @Override
            public Channel channel(long batch) {
              return inMemory(first + BatchLinks.stageOffset(batch));
            }

            @Override
            public Material material(long batch) {
              throw new IllegalStateException("A move takes no triples");
            }

            @Override
            public void flush() {}
          });
      return Traffic.NONE;
    }

    private Channel inMemory(int stage) {
      return new Channel() {
        @Override
        public void send(int round, byte[] message) {
          sentTo(party.other(), stage).complete(message);
        }

        @Override
        public byte[] receive(int round, int length) {
          return sentTo(party, stage).orTimeout(1, TimeUnit.MINUTES).join();
        }
      };
    }

    @Override
    public Traffic runStage(int stage, int blockRows, BlockWork work) {
      throw new IllegalStateException("These tables have one block");
    }

    @Override
    public Supply supply() {
      return Supply.SHAPED;
    }

    @Override
    public Seed sharedSeed() {
      throw new IllegalStateException("A move takes no shared secret");
    }
  }
}
