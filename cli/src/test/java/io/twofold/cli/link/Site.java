package io.twofold.cli.link;

import io.twofold.protocols.Party;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.run.PartyRun;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.run.StatementRun;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.storage.Storage;
import io.twofold.spark.triples.Dealing;
import io.twofold.spark.triples.Demand;
import io.twofold.spark.triples.TripleStore;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;

/** Both parties' keys, triples and outputs under one folder, and their settings for a run. */
record Site(Path root, String kafka) {
  static final Storage STORAGE = new Storage(configuration());

  private static Configuration configuration() {
    Configuration configuration = new Configuration();
    configuration.set("fs." + RemoteFiles.SCHEME + ".impl", RemoteFiles.class.getName());
    return configuration;
  }

  static Site withKeys(Path root, String kafka) {
    Site site = new Site(root, kafka);
    for (Party party : Party.values()) {
      PartyKeys.generate(STORAGE, site.keyPath(party));
    }
    return site;
  }

  String keyPath(Party party) {
    return root.resolve("keys/party" + party.id()).toString();
  }

  Path triples(Party party) {
    return root.resolve("triples" + party.id());
  }

  org.apache.hadoop.fs.Path out(Party party, String run) {
    return STORAGE.qualify(root.resolve("out" + party.id()).resolve(run).toString());
  }

  void deal(SparkSession spark, Products products, int runs) {
    Demand demand = new Demand(List.of(products.demand()));
    Dealing.forDemand(
        spark, demand, runs, triples(Party.ONE).toString(), triples(Party.TWO).toString());
  }

  void stock(SparkSession spark, long bytes) {
    Dealing.stock(spark, bytes, triples(Party.ONE).toString(), triples(Party.TWO).toString());
  }

  /** The changes are names without the prefix, each followed by its value. */
  PartySettings settings(Party party, String run, String... changes) {
    Map<String, String> values = new HashMap<>();
    values.put("party", Integer.toString(party.id()));
    values.put("run", run);
    values.put("triples", triples(party).toString());
    values.put("kafka", kafka);
    values.put("key", keyPath(party) + ".key");
    values.put("peerKey", keyPath(party.other()) + ".pub");
    values.put("timeout", "120");
    values.put("lanes", "2");
    values.put("progress", "false");
    for (int i = 0; i < changes.length; i += 2) {
      values.put(changes[i], changes[i + 1]);
    }
    Map<String, String> conf = new HashMap<>();
    values.forEach((name, value) -> conf.put(PartySettings.PREFIX + name, value));
    return PartySettings.from(conf);
  }

  /** One party's whole command. */
  Traffic run(
      SparkSession spark, PartySettings settings, Products products, Products.Watcher watcher) {
    try (PartyRun run = PartyRun.open(spark, STORAGE, settings)) {
      StatementRun statement = run.agree(List.of(products.offer())).get(0);
      Traffic traffic = stages(statement, settings, products, watcher);
      statement.commit();
      return traffic;
    }
  }

  Traffic stages(
      StatementRun statement, PartySettings settings, Products products, Products.Watcher watcher) {
    Traffic traffic = Traffic.NONE;
    var folder = out(settings.party(), settings.runName());
    for (int stage = 0; stage < products.stageRows().size() && !statement.isCommitted(); stage++) {
      var work = products.work(STORAGE, folder, settings.party(), stage, watcher);
      traffic = traffic.plus(statement.runStage(stage, products.blockRows(), work));
    }
    return traffic;
  }

  TripleStore.Summary summary(Party party) {
    return TripleStore.summarize(STORAGE, STORAGE.qualify(triples(party).toString())).orElseThrow();
  }

  void assertRight(String run, Products products) {
    products.assertRight(STORAGE, out(Party.ONE, run), out(Party.TWO, run));
  }
}
