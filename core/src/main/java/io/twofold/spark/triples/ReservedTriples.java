package io.twofold.spark.triples;

import io.twofold.protocols.material.Pool;
import io.twofold.protocols.material.PoolChecksums;
import io.twofold.protocols.material.PoolStream;
import io.twofold.protocols.material.StockMaterial;
import io.twofold.protocols.ring.Limbs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Reads a reservation's extents, laid end to end, from one batch's start on. For one thread. */
final class ReservedTriples implements StockMaterial.Triples {
  private final TripleFolder folder;
  private final Map<String, LotManifest> manifests;
  private final List<Reservation.Draw> draws;
  private final Map<Pool, Long> starts;
  private final LongConsumer meter;
  private final Map<Reservation.Draw, DrawReader> readers = new HashMap<>();

  private interface Part {
    Limbs read(DrawReader reader, long from, int count, int bits);
  }

  ReservedTriples(
      TripleFolder folder,
      Map<String, LotManifest> manifests,
      List<Reservation.Draw> draws,
      Map<Pool, Long> starts,
      LongConsumer meter) {
    this.folder = folder;
    this.manifests = manifests;
    this.draws = draws;
    this.starts = starts;
    this.meter = meter;
  }

  @Override
  public Limbs factors(Pool need, long from, int count, int bits) {
    return gather(need, from, count, bits, DrawReader::factors);
  }

  @Override
  public Limbs shares(Pool need, long from, int count, int bits) {
    return gather(need, from, count, bits, DrawReader::shares);
  }

  private Limbs gather(Pool need, long from, int count, int bits, Part part) {
    Limbs out = null;
    int filled = 0;
    long skip = starts.getOrDefault(need, 0L) + from;
    for (Reservation.Draw draw : draws) {
      if (!draw.need().equals(need)) {
        continue;
      }
      Extent extent = draw.extent();
      for (long at = extent.from() + skip; at < extent.to(); ) {
        DrawReader reader = readers.computeIfAbsent(draw, DrawReader::new);
        int step = (int) Math.min(count - filled, Math.min(extent.to(), reader.fileEnd(at)) - at);
        Pool pool = extent.pool();
        Limbs piece = pool.narrow(part.read(reader, at, step, pool.bitsReadFor(bits)), bits);
        if (step == count) {
          return piece;
        }
        out = out == null ? Limbs.zeros(count, bits) : out;
        out.paste(filled, piece);
        at += step;
        filled += step;
        if (filled == count) {
          return out;
        }
      }
      skip = Math.max(0, skip - extent.count());
    }
    throw new IllegalStateException("The reservation is short of " + need.label() + " triples");
  }

  private PoolChecksums checksums(String lot, LotManifest.Stocked stocked) {
    Map<Long, Limbs> byFile = new HashMap<>();
    return new PoolChecksums(
        lot,
        stocked.pool(),
        stocked.triples(),
        stocked.perFile(),
        file ->
            byFile.computeIfAbsent(
                file, unused -> folder.readChecksums(lot, stocked.pool().label(), file)));
  }

  /** Reads within one file at a time, and keeps the last, since a program goes through in order. */
  private final class DrawReader {
    private final Reservation.Draw draw;
    private final LotManifest.Stocked stocked;
    private final PoolStream stream;
    private long keptFile = -1;
    private @Nullable Limbs kept;

    DrawReader(Reservation.Draw draw) {
      this.draw = draw;
      LotManifest manifest = Objects.requireNonNull(manifests.get(draw.extent().lot()));
      stocked = manifest.stocked(draw.extent().pool());
      stream =
          new PoolStream(
              stocked.pool(),
              manifest.secretSeed(),
              manifest.checksums() ? checksums(manifest.lot(), stocked) : null);
    }

    long fileEnd(long at) {
      return (at / stocked.perFile() + 1) * stocked.perFile();
    }

    Limbs factors(long from, int count, int bits) {
      return stream.factors(from, count, bits);
    }

    Limbs shares(long from, int count, int bits) {
      long file = from / stocked.perFile();
      if (TripleFolder.holderOfFile(file) != folder.party()) {
        return stream.shares(from, count, bits);
      }
      if (kept == null || keptFile != file) {
        int widest = stocked.pool().bitsReadFor(draw.need().bits());
        kept = folder.readShares(draw.extent().lot(), stocked, file, widest);
        keptFile = file;
      }
      long[][] limbs = new long[Limbs.countFor(bits)][count];
      for (int i = 0; i < limbs.length; i++) {
        System.arraycopy(kept.limb(i), (int) (from % stocked.perFile()), limbs[i], 0, count);
      }
      meter.accept(8L * limbs.length * count);
      return Limbs.of(limbs);
    }
  }
}
