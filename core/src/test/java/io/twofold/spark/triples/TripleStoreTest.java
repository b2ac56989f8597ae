package io.twofold.spark.triples;

import static io.twofold.protocols.Party.ONE;
import static io.twofold.protocols.Party.TWO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Correction;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.PreprocessingSpec;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.StockLayout;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.Ring;
import io.twofold.spark.channel.DamageTrial;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TripleStoreTest {
  private static final Storage STORAGE = new Storage(new Configuration());
  private static SparkSession spark;

  private final Map<Party, Seed> privateSeeds = Map.of(ONE, Seed.random(), TWO, Seed.random());
  private final Set<Long> masksSeen = new HashSet<>();
  @TempDir private Path root;

  private record Kind(Ring ring, int bits) {}

  @BeforeAll
  static void startSpark() {
    spark =
        SparkSession.builder().master("local[4]").config("spark.ui.enabled", false).getOrCreate();
  }

  @Test
  void aDealThatBreaksNamesTheErrorWithoutItsMessage() {
    spark.sparkContext().setJobGroup("broken", "", false);
    try {
      spark.sparkContext().cancelJobGroupAndFutureJobs("broken");
      assertThatThrownBy(() -> stock(1 << 19))
          .isInstanceOf(Failure.class)
          .hasMessageContainingAll("SparkException", "Nothing was added")
          .hasMessageNotContaining("broken");
    } finally {
      spark.sparkContext().clearJobGroup();
    }
  }

  @Test
  void aStockServesEveryRingAndWidth() {
    stock(1 << 20);
    stock(1 << 19);
    SplittableRandom random = new SplittableRandom(5);
    for (int trial = 0; trial < 25; trial++) {
      List<StageDemand> stages = new ArrayList<>();
      for (int stage = random.nextInt(3); stage >= 0; stage--) {
        Kind[] kinds = Stream.generate(() -> kind(random)).limit(4).toArray(Kind[]::new);
        stages.add(new StageDemand(recipe(kinds), random.nextInt(150), 1 << random.nextInt(3, 8)));
      }
      use(new StatementDemand(stages));
    }
    use(demand(2, new Kind(Ring.INTEGER, 16384), new Kind(Ring.CYCLIC, 16384)));
  }

  @Test
  void widerPoolsAndLaterLotsTakeOver() {
    stock(1 << 16);
    stock(1 << 16);
    Reservation reservation =
        use(demand(5000, new Kind(Ring.INTEGER, 40)), demand(700, new Kind(Ring.CYCLIC, 128)));
    assertThat(reservation.extents()).extracting(e -> e.pool().bits()).contains(128, 256);
    assertThat(reservation.extents().stream().map(Extent::lot).distinct()).hasSize(2);
  }

  @Test
  void aShapedLotIsRightHalvedAndDeleted() {
    StatementDemand demand = demand(1000, new Kind(Ring.INTEGER, 75), new Kind(Ring.BIT, 1));
    Dealing.forDemand(spark, new Demand(List.of(demand)), 1, out(ONE), out(TWO));
    assertThat(files(ONE, ".parquet")).hasSameSizeAs(files(TWO, ".parquet")).hasSize(4);
    assertThat(use(demand).supply()).isEqualTo(Supply.SHAPED);
    assertThat(root.resolve("1/lots")).isEmptyDirectory();
  }

  @Test
  void aStockHasItsSizeAndASmallQueryWastesNone() {
    stock(8 << 20);
    long stored = files(ONE, ".parquet").stream().mapToLong(file -> file.toFile().length()).sum();
    assertThat(stored).isBetween(8L << 20, (long) (1.05 * (8 << 20)));
    long before = summary().stockBytes();
    use(demand(10, new Kind(Ring.INTEGER, 128)));
    assertThat(before - summary().stockBytes()).isEqualTo(10 * 16 / 2);
  }

  @Test
  void aFileGoesOnceAllOfItIsSpent() {
    stock(10_000);
    StatementDemand half = demand(100, new Kind(Ring.INTEGER, 128));
    Reservation unfinished = book(half);
    use(half);
    assertThat(files(TWO, "integer128-000000.parquet")).hasSize(1);
    store(TWO).commit(unfinished);
    assertThat(files(TWO, "integer128-000000.parquet")).isEmpty();
    assertThat(files(TWO, "integer128-000000.checksums")).isEmpty();
  }

  @Test
  void theStockThatARefusalNamesIsEnough() {
    stock(1 << 10);
    StatementDemand demand = demand(3000, new Kind(Ring.CYCLIC, 1024), new Kind(Ring.BIT, 1));
    Throwable refusal = catchThrowable(() -> book(demand));
    assertThat(refusal).isInstanceOf(Refusal.class).hasMessageContaining("Too few triples");
    stock(ByteSize.parse(refusal.getMessage().replaceAll("(?s).*--stock (\\w+).*", "$1"), ""));
    use(demand);
  }

  @Test
  void aMaskThatNeedsNoDealerIsStableAndPrivate() {
    PreprocessingSpec recipe =
        new PreprocessingSpec(List.of(new Mask(TWO, Mask.Law.MANTISSA, 92)), List.of());
    StatementDemand demand = new StatementDemand(List.of(new StageDemand(recipe, 16, 8)));
    StageSupply supply = store(TWO).supply(book(demand), demand, 0);
    Seed own = Seed.random();
    assertThat(
            Stream.of(own, own, Seed.random())
                .map(supply::open)
                .flatMap(source -> Stream.of(0, 1).map(batch -> source.material(batch, b -> {})))
                .map(material -> material.mask(0).unsigned(0, 93))
                .distinct())
        .hasSize(4);
  }

  @Test
  void aRecipeThatReusesAMaskGetsNoStock() {
    PreprocessingSpec once = recipe(new Kind(Ring.INTEGER, 64));
    Correction product = once.corrections().get(0);
    assertThatThrownBy(
            () -> new StockLayout(new PreprocessingSpec(once.masks(), List.of(product, product))))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void storesThatRaceNeverBookTheSameTriples() {
    stock(1 << 20);
    StatementDemand demand = demand(10, new Kind(Ring.INTEGER, 64));
    IntStream.range(0, 24)
        .mapToObj(i -> CompletableFuture.runAsync(() -> book(demand), t -> new Thread(t).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(summary().queries().stream().map(b -> b.reservation().extents().get(0).from()))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, 24).mapToObj(i -> 10L * i).toList());
  }

  @Test
  void spentTriplesAreNotBookedAgain() {
    stock(1 << 20);
    Reservation spent = book(demand(10, new Kind(Ring.INTEGER, 64)));
    Reservation again =
        new Reservation("e".repeat(32), spent.supply(), spent.demand(), "", spent.draws());
    assertThatThrownBy(() -> store(TWO).book(() -> List.of(booking(again))))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("already spent at party 2");
  }

  @Test
  void aGapInTheLedgerIsDetected() throws IOException {
    stock(1 << 20);
    use(demand(10, new Kind(Ring.INTEGER, 64)));
    Files.delete(files(ONE, "000000001.json").get(0));
    assertThatThrownBy(this::summary).isInstanceOf(Failure.class).hasMessageContaining("missing");
  }

  @Test
  void aFileInAnothersPlaceIsDetected() throws IOException {
    StatementDemand demand = demand(1000, new Kind(Ring.INTEGER, 64));
    Dealing.forDemand(spark, new Demand(List.of(demand)), 1, out(ONE), out(TWO));
    List<Path> files = files(TWO, ".parquet");
    Files.copy(files.get(0), files.get(1), StandardCopyOption.REPLACE_EXISTING);
    assertThatThrownBy(() -> use(demand))
        .isInstanceOf(Failure.class)
        .hasMessageContaining(files.get(1).toString());
  }

  /** Another seed stands for any fault in expanding the right one. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void wronglyExpandedMaterialIsNeverGivenOut(boolean fromStock) {
    StatementDemand demand = demand(200, new Kind(Ring.INTEGER, 75), new Kind(Ring.BIT, 1));
    if (fromStock) {
      stock(1 << 16);
    } else {
      Dealing.forDemand(spark, new Demand(List.of(demand)), 1, out(ONE), out(TWO));
    }
    Reservation reservation = book(demand);
    TripleFolder folder = new TripleFolder(STORAGE, STORAGE.qualify(out(ONE)), ONE);
    String lot = folder.lots().get(0);
    folder.write(LotManifest.fresh(lot, ONE, folder.manifest(lot).pools()));
    StageSupply.Source source = store(ONE).supply(reservation, demand, 0).open(Seed.random());

    for (int i = 0; i < 2; i++) {
      int index = i;
      assertThatThrownBy(() -> source.material(0, bytes -> {}).mask(2 * index))
          .isInstanceOf(Failure.class)
          .hasMessageContainingAll(lot, "the dealer's checksum");
      assertThatThrownBy(() -> source.material(0, bytes -> {}).correction(index))
          .isInstanceOf(Failure.class);
    }
  }

  @Test
  void aLotThatLostItsChecksumsIsNotUsedUnchecked() throws IOException {
    StatementDemand demand = demand(10, new Kind(Ring.INTEGER, 64));
    Dealing.forDemand(spark, new Demand(List.of(demand)), 1, out(ONE), out(TWO));
    Path file = files(ONE, ".checksums").get(0);
    Files.delete(file);
    assertThatThrownBy(() -> use(demand)).hasMessageContaining(file.toString());
  }

  @Test
  void theDealerKeepsThePartiesApart() {
    assertThatThrownBy(() -> Dealing.stock(spark, 1 << 20, out(ONE), out(ONE) + "/inner"))
        .isInstanceOf(Refusal.class);
    stock(1 << 10);
    assertThatThrownBy(() -> Dealing.stock(spark, 1 << 20, out(TWO), out(ONE)))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("holds the triples of party 2");
  }

  @Test
  void damagedFilesGiveClearErrors() throws IOException {
    stock(4000);
    StatementDemand demand = demand(10, new Kind(Ring.INTEGER, 128));
    Reservation reservation = book(demand);
    for (String name : List.of("triples.json", "lot.json", "000000001.json")) {
      DamageTrial.assertOnlyClearErrors(files(ONE, name).get(0), 400, this::summary);
    }
    StageSupply.Source source = store(TWO).supply(reservation, demand, 0).open(Seed.random());
    DamageTrial.assertOnlyClearErrors(
        files(TWO, "integer128-000000.parquet").get(0),
        1000,
        () -> values(source.material(0, bytes -> {}).correction(0), Ring.INTEGER, 128, 10));
    Dealing.forDemand(spark, new Demand(List.of(demand)), 1, out(ONE), out(TWO));
    StageSupply.Source shaped = store(TWO).supply(book(demand), demand, 0).open(Seed.random());
    DamageTrial.assertOnlyClearErrors(
        files(TWO, "stage0-000000.parquet").get(0),
        1000,
        () -> values(shaped.material(0, bytes -> {}).correction(0), Ring.INTEGER, 128, 10));
    Path file = root.resolve("demand.json");
    var path = STORAGE.qualify(file.toString());
    new Demand(List.of(demand)).write(STORAGE, path);
    DamageTrial.assertOnlyClearErrors(file, 400, () -> Demand.read(STORAGE, path));
  }

  private static Kind kind(SplittableRandom random) {
    return switch (random.nextInt(3)) {
      case 0 -> new Kind(Ring.BIT, 1);
      case 1 -> new Kind(Ring.INTEGER, 1 + random.nextInt(300));
      default -> new Kind(Ring.CYCLIC, 64 << random.nextInt(3));
    };
  }

  private static PreprocessingSpec recipe(Kind... kinds) {
    List<Mask> masks = new ArrayList<>();
    List<Correction> corrections = new ArrayList<>();
    for (Kind kind : kinds) {
      Mask.Law law = kind.ring() == Ring.BIT ? Mask.Law.BIT : Mask.Law.UNIFORM;
      var product = new Correction.Product(masks.size(), masks.size() + 1);
      masks.add(new Mask(ONE, law, kind.bits()));
      masks.add(new Mask(TWO, law, kind.bits()));
      corrections.add(new Correction(kind.ring(), kind.bits(), List.of(product), 1));
    }
    return new PreprocessingSpec(masks, corrections);
  }

  private static StatementDemand demand(int rows, Kind... kinds) {
    return new StatementDemand(List.of(new StageDemand(recipe(kinds), rows, 128)));
  }

  /** Books each demand, checks each triple by plain arithmetic, and returns the last booking. */
  private Reservation use(StatementDemand... demands) {
    Reservation reservation = null;
    for (StatementDemand demand : demands) {
      reservation = book(demand);
      for (int stage = 0; stage < demand.stages().size(); stage++) {
        var one = store(ONE).supply(reservation, demand, stage).open(privateSeeds.get(ONE));
        var two = store(TWO).supply(reservation, demand, stage).open(privateSeeds.get(TWO));
        StageDemand batches = demand.stages().get(stage);
        for (long batch = 0; batch < batches.batches(); batch++) {
          assertTriples(
              batches.recipe(),
              batches.rowsIn(batch),
              one.material(batch, bytes -> {}),
              two.material(batch, bytes -> {}));
        }
      }
      store(ONE).commit(reservation);
      store(TWO).commit(reservation);
    }
    return reservation;
  }

  private void assertTriples(PreprocessingSpec recipe, int rows, Material one, Material two) {
    for (int i = 0; i < recipe.corrections().size(); i++) {
      Ring ring = recipe.corrections().get(i).ring();
      int bits = recipe.corrections().get(i).bits();
      BigInteger power = BigInteger.ONE.shiftLeft(bits);
      BigInteger modulus = ring == Ring.CYCLIC ? power.subtract(BigInteger.ONE) : power;
      List<BigInteger> a = values(one.mask(2 * i), ring, bits, rows);
      List<BigInteger> b = values(two.mask(2 * i + 1), ring, bits, rows);
      List<BigInteger> c1 = values(one.correction(i), ring, bits, rows);
      List<BigInteger> c2 = values(two.correction(i), ring, bits, rows);
      for (int row = 0; row < rows; row++) {
        assertThat(c1.get(row).add(c2.get(row)).mod(modulus))
            .isEqualTo(a.get(row).multiply(b.get(row)).mod(modulus));
      }
      for (Limbs mask : List.of(one.mask(2 * i), two.mask(2 * i + 1))) {
        for (long word : mask.limb(0)) {
          assertThat(masksSeen.add(word)).as("a mask is fresh").isTrue();
        }
      }
    }
  }

  private static List<BigInteger> values(Limbs column, Ring ring, int bits, int rows) {
    return IntStream.range(0, rows)
        .mapToObj(
            row ->
                ring == Ring.BIT
                    ? BigInteger.valueOf((column.limb(0)[row / 64] >>> row) & 1)
                    : column.unsigned(row, bits))
        .toList();
  }

  /** As the handshake does it: party 1 chooses, and party 2 books the same. */
  private Reservation book(StatementDemand demand) {
    List<String> digests = List.of(demand.digest());
    Inventory peers = store(TWO).inventory(digests);
    TripleStore first = store(ONE);
    List<Booking> booked =
        first.book(
            () -> {
              Allocator allocator = new Allocator(first.inventory(digests), peers, false);
              return List.of(booking(allocator.take(1, new Demands(supply -> demand))));
            });
    return store(TWO).book(() -> booked).get(0).reservation();
  }

  private static Booking booking(Reservation reservation) {
    return new Booking(UUID.randomUUID().toString(), 1, "", "SELECT", Map.of(), "", reservation);
  }

  private void stock(long bytes) {
    Dealing.stock(spark, bytes, out(ONE), out(TWO));
  }

  private TripleStore store(Party party) {
    return new TripleStore(STORAGE, STORAGE.qualify(out(party)), party);
  }

  private TripleStore.Summary summary() {
    return TripleStore.summarize(STORAGE, STORAGE.qualify(out(ONE))).orElseThrow();
  }

  private String out(Party party) {
    return root.resolve(Integer.toString(party.id())).toString();
  }

  private List<Path> files(Party party, String suffix) {
    try (Stream<Path> all = Files.walk(Path.of(out(party)))) {
      return all.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
