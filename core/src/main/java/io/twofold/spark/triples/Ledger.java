package io.twofold.spark.triples;

import io.twofold.protocols.Failure;
import io.twofold.spark.storage.JsonFormat;
import io.twofold.spark.storage.Storage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.hadoop.fs.Path;

/**
 * Numbered entries that are never changed. A writer reads them all, decides, and creates the next
 * number; if another was quicker it decides again. So a crash leaves no lock and no half entry.
 */
final class Ledger {
  private static final JsonFormat<Entry> FORMAT = new JsonFormat<>("ledger entry", 1, Entry.class);

  private final Storage storage;
  private final Path folder;
  private final List<Booking> bookings = new ArrayList<>();
  private final Set<String> committed = new HashSet<>();
  private int entries;

  record Entry(int number, List<Booking> booked, List<String> committed) {
    Entry {
      booked = List.copyOf(booked);
      committed = List.copyOf(committed);
    }
  }

  Ledger(Storage storage, Path folder) {
    this.storage = storage;
    this.folder = folder;
  }

  /** Reads the entries that are new. A gap among them could hide a reservation, so it fails. */
  void refresh() {
    int last =
        storage.list(folder).stream()
            .filter(name -> name.matches("[0-9]{9}\\.json"))
            .mapToInt(name -> Integer.parseInt(name.substring(0, 9)))
            .max()
            .orElse(0);
    if (last < entries) {
      throw broken(entries);
    }
    while (entries < last) {
      int number = entries + 1;
      Entry entry = storage.exists(file(number)) ? FORMAT.read(storage, file(number)) : null;
      if (entry == null || entry.number() != number) {
        throw broken(number);
      }
      take(entry);
    }
  }

  /** As {@link #refresh}, and also completes an entry whose writer crashed while it appended. */
  void recover() {
    do {
      refresh();
    } while (storage.finishCreating(file(entries + 1)));
  }

  /** Appends an entry, unless another writer did since {@link #refresh}. */
  boolean append(List<Booking> booked, List<String> committedIds) {
    Entry entry = new Entry(entries + 1, booked, committedIds);
    boolean created = storage.create(file(entry.number()), FORMAT.toBytes(entry));
    if (created) {
      take(entry);
    }
    return created;
  }

  List<Booking> bookings() {
    return Collections.unmodifiableList(bookings);
  }

  boolean isCommitted(String id) {
    return committed.contains(id);
  }

  private void take(Entry entry) {
    bookings.addAll(entry.booked());
    committed.addAll(entry.committed());
    entries = entry.number();
  }

  private Path file(int number) {
    return new Path(folder, String.format(Locale.ROOT, "%09d.json", number));
  }

  private Failure broken(int number) {
    return new Failure(
        "The ledger entry " + Storage.show(file(number)) + " is missing or out of place.",
        "Restore it, or deal into a new folder: without it, spent triples could be used again.");
  }
}
