package io.twofold.cli.link;

import io.twofold.protocols.Party;
import io.twofold.spark.run.PartyRun;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.run.StatementRun;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** One party's process in the fault run. It takes the runs in order, and meets their faults. */
final class FaultyParty implements Products.Watcher {
  private static final long serialVersionUID = 1L;

  private final Site site;
  private final List<Fault> faults;
  private final PartyRun open;
  private volatile boolean cutOff;

  private FaultyParty(Site site, List<Fault> faults, PartyRun open) {
    this.site = site;
    this.faults = faults;
    this.open = open;
  }

  /** The arguments are the site's folder, Kafka, the party, the seed and the number of runs. */
  public static void main(String[] args) {
    Jvm.endWithParent();
    Site site = new Site(Path.of(args[0]), args[1]);
    Party party = Party.of(Integer.parseInt(args[2]));
    int runs = Integer.parseInt(args[4]);
    List<Fault> plan = Fault.plan(Long.parseLong(args[3]), runs);
    SparkSession spark = Trials.localSpark();
    int status = 1;
    try {
      for (int run = 0; run < runs; run++) {
        Path finished = site.root().resolve("faults/finished-" + party.id() + "-" + run);
        while (!Files.exists(finished)) {
          if (attempt(spark, site, party, run, plan)) {
            Files.createFile(finished);
          }
        }
      }
      status = 0;
    } catch (IOException | RuntimeException | AssertionError e) {
      e.printStackTrace();
    }
    Runtime.getRuntime().halt(status);
  }

  /** False if a fault cut the party off. Any other error fails the test. */
  private static boolean attempt(
      SparkSession spark, Site site, Party party, int run, List<Fault> plan) {
    String name = Fault.runName(run);
    PartySettings settings =
        site.settings(party, name, "triples", RemoteFiles.locate(site.triples(party)));
    List<Fault> own = plan.stream().filter(f -> f.run() == run && f.party() == party).toList();
    try (PartyRun open = PartyRun.open(spark, Site.STORAGE, settings)) {
      FaultyParty self = new FaultyParty(site, own, open);
      RemoteFiles.around = self::aroundRename;
      try {
        Products query = Fault.query(run);
        StatementRun statement = open.agree(List.of(query.offer())).get(0);
        Transcript transcript = new Transcript(site.root().resolve("transcript"));
        site.stages(statement, settings, query, transcript.of(party, name, Hook.of(self)));
        statement.commit();
      } catch (RuntimeException e) {
        if (!self.cutOff) {
          throw e;
        }
      }
      return !self.cutOff;
    }
  }

  /** A run's first entry in the ledger is its reservation, and its second is its commit. */
  private void aroundRename(File draft, File target, Runnable rename) {
    if (!target.getName().endsWith(".json")) {
      rename.run();
      return;
    }
    boolean reserves = new String(read(draft), StandardCharsets.UTF_8).contains("\"reservation\"");
    pass(reserves ? Fault.Point.BEFORE_RESERVATION : Fault.Point.BEFORE_COMMIT, 0, 0);
    rename.run();
    pass(reserves ? Fault.Point.AFTER_RESERVATION : Fault.Point.AFTER_COMMIT, 0, 0);
  }

  private static byte[] read(File file) {
    return Site.STORAGE.read(Site.STORAGE.qualify(file.toString()), 1 << 20);
  }

  @Override
  public void beforeSend(Products.Send send) {
    if (send.stage() == 0) {
      pass(Fault.Point.BEFORE_SEND, send.block(), send.round());
    }
  }

  @Override
  public void afterSend(Products.Send send) {
    if (send.stage() == 0) {
      pass(Fault.Point.AFTER_SEND, send.block(), send.round());
    }
  }

  private synchronized void pass(Fault.Point point, int block, int round) {
    if (cutOff) {
      throw new IllegalStateException("injected: the party is cut off");
    }
    for (Fault fault : faults) {
      if (fault.point() == point
          && fault.block() == block
          && fault.round() == round
          && isFirstTime(fault)) {
        suffer(fault);
      }
    }
  }

  private boolean isFirstTime(Fault fault) {
    try {
      return fault.reached(site.root()).createNewFile();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void suffer(Fault fault) {
    if (fault.isKill()) {
      Trials.awaitTrue("the test has killed", fault.struck(site.root())::exists);
      return;
    }
    if (fault.effect() == Fault.Effect.PARTY_CUT_OFF) {
      cutOff = true;
      Trials.vanish(open);
    }
    throw new IllegalStateException("injected: " + fault);
  }
}
