package io.twofold.spark.triples;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Pool;
import io.twofold.protocols.material.StockLayout;
import io.twofold.protocols.material.Supply;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Chooses reservations from what is free at both parties. Taking only that is what makes a store
 * that was restored from a backup harmless: the other party still knows what was spent.
 */
public final class Allocator {
  private static final String DEAL_FOR_DEMAND =
      "Write the demand with `twofold plan --data DIR --sql ... --out demand.json`, then have the"
          + " dealer run `twofold deal --demand demand.json --out1 DIR --out2 DIR`";

  private final Inventory own;
  private final Inventory peers;
  private final List<String> lots;
  private final List<Extent> stock = new ArrayList<>();

  private final boolean mayOrder;

  /** Where the parties may order from a dealer service, that takes the place of a stock. */
  public Allocator(Inventory own, Inventory peers, boolean mayOrder) {
    this.mayOrder = mayOrder;
    this.own = own;
    this.peers = peers;
    lots = new ArrayList<>(own.lots());
    lots.retainAll(new HashSet<>(peers.lots()));
    for (Extent mine : own.stock()) {
      for (Extent theirs : peers.stock()) {
        if (mine.overlap(theirs) > 0) {
          stock.add(
              mine.with(Math.max(mine.from(), theirs.from()), Math.min(mine.to(), theirs.to())));
        }
      }
    }
    stock.sort(Comparator.comparingInt(extent -> extent.pool().bits()));
  }

  /** Takes a shaped lot if one fits, or else general stock, or refuses. */
  public Reservation take(int statement, Demands demands) {
    String id = UUID.randomUUID().toString().replace("-", "");
    String digest = demands.digest(Supply.SHAPED);
    if (!demands.of(Supply.SHAPED).needsDealer()) {
      return new Reservation(id, Supply.SHAPED, digest, "", List.of());
    }
    Predicate<String> fits = lot -> lot.startsWith(TripleFolder.shapedPrefix(digest));
    String lot = lots.stream().filter(fits).findFirst().orElse(null);
    if (lot != null) {
      lots.remove(lot);
      return new Reservation(id, Supply.SHAPED, digest, lot, List.of());
    }
    if (mayOrder) {
      return Reservation.toOrder(id, digest);
    }
    if (stock.isEmpty()) {
      throw areFromDifferentDeals(fits)
          ? new Refusal(
              "The parties' triples come from different deals.",
              "Give them the two folders, --out1 and --out2, of one `twofold deal`.")
          : new Refusal(
              ("Too few triples: the parties have none left in common for statement %s. A lot serves only the plan"
                      + " that it was dealt for, which other tables or another release can change.")
                  .formatted(statement),
              DEAL_FOR_DEMAND
                  + " (--runs N for N runs)"
                  + (demands.of(Supply.SHAPED).needsPermutations()
                      ? "."
                      : "; or deal a general stock, with --stock 2g."));
    }
    if (demands.of(Supply.GENERAL).needsPermutations()) {
      throw new Refusal(
          "Statement %s sorts, groups or joins on secret keys, and a general stock has no permutations."
              .formatted(statement),
          DEAL_FOR_DEMAND + ".");
    }
    List<Reservation.Draw> draws = draw(statement, needs(demands.of(Supply.GENERAL)));
    return new Reservation(id, Supply.GENERAL, demands.digest(Supply.GENERAL), "", draws);
  }

  private boolean areFromDifferentDeals(Predicate<String> fits) {
    Function<Inventory, Set<String>> usable =
        inventory ->
            Set.copyOf(
                Stream.concat(
                        inventory.lots().stream().filter(fits),
                        inventory.stock().stream().map(Extent::lot))
                    .toList());
    Set<String> mine = usable.apply(own);
    Set<String> theirs = usable.apply(peers);
    return !mine.isEmpty() && !theirs.isEmpty() && mine.stream().noneMatch(theirs::contains);
  }

  /** The triples that a statement takes, widest first, since only wide pools serve those. */
  private static Map<Pool, Long> needs(StatementDemand demand) {
    Map<Pool, Long> needs =
        new TreeMap<>(Comparator.comparing(Pool::ring).thenComparing(pool -> -pool.bits()));
    for (StageDemand stage : demand.stages()) {
      new StockLayout(stage.recipe())
          .counts()
          .forEach(
              (pool, count) -> needs.merge(pool, count * stage.length(pool.ring()), Long::sum));
    }
    return needs;
  }

  private List<Reservation.Draw> draw(int statement, Map<Pool, Long> needs) {
    List<Reservation.Draw> draws = new ArrayList<>();
    for (Map.Entry<Pool, Long> need : needs.entrySet()) {
      if (drawFrom(stock, need.getKey(), need.getValue(), draws) > 0) {
        throw new Refusal(
            "Too few triples: statement %s needs more of the kind %s than the general stock has."
                .formatted(statement, need.getKey().label()),
            DEAL_FOR_DEMAND
                + "; or top up the stock, with `twofold deal --stock %s --out1 DIR --out2 DIR`."
                    .formatted(ByteSize.show(stockFor(needs))));
      }
    }
    return draws;
  }

  /** Takes from the narrowest pools that serve, and returns how many triples are still wanting. */
  private static long drawFrom(
      List<Extent> free, Pool need, long count, List<Reservation.Draw> draws) {
    long wanting = count;
    for (var extents = free.listIterator(); wanting > 0 && extents.hasNext(); ) {
      Extent extent = extents.next();
      if (extent.pool().serves(need)) {
        long end = Math.min(extent.to(), extent.from() + wanting);
        draws.add(new Reservation.Draw(need, extent.with(extent.from(), end)));
        wanting -= end - extent.from();
        if (end == extent.to()) {
          extents.remove();
        } else {
          extents.set(extent.with(end, extent.to()));
        }
      }
    }
    return wanting;
  }

  /** A size of stock that serves these needs on its own. */
  private static long stockFor(Map<Pool, Long> needs) {
    for (long bytes = 1 << 20; ; bytes += bytes / 4) {
      List<Extent> free = new ArrayList<>();
      for (LotManifest.Stocked stocked : LotOrder.Stock.of("", bytes).pools()) {
        if (stocked.triples() > 0) {
          free.add(new Extent("", stocked.pool(), 0, stocked.triples()));
        }
      }
      if (bytes >= 1L << 49
          || needs.entrySet().stream()
              .allMatch(
                  need -> drawFrom(free, need.getKey(), need.getValue(), new ArrayList<>()) == 0)) {
        return bytes + bytes / 100;
      }
    }
  }
}
