package io.twofold.spark.run;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What the two parties must have alike for one statement.
 *
 * @param query a digest of the plan, under the parties' key
 * @param publicValues the same for the public values that it reads
 * @param demand the digest of its shaped demand
 */
record Terms(
    Profile profile,
    String query,
    String publicValues,
    Map<String, String> tables,
    Map<String, String> settings,
    String demand) {
  Terms {
    // Sorted, because the ledger keeps a digest of their JSON.
    tables = new TreeMap<>(tables);
    settings = new TreeMap<>(settings);
  }

  /**
   * Names the first difference. Causes come before the digests that they would also change.
   *
   * @param versions names both versions of Spark, if they differ and the statement's text does not
   */
  void refuseIfUnlike(Terms peers, int statement, Party party, Optional<String> versions) {
    if (profile != peers.profile) {
      throw new Refusal(
          "The parties gave different profiles: %s at %s, and %s at %s."
              .formatted(
                  profile.label(), party.label(), peers.profile.label(), party.other().label()),
          "Give both the same --profile.");
    }
    if (tables.keySet().equals(peers.tables.keySet())) {
      Optional<String> table = firstDifference(tables, peers.tables);
      if (table.isPresent()) {
        throw new Refusal(
            "The parties' shares of the table " + table.get() + " come from different sharings.",
            "Give them the two folders, --out1 and --out2, of one `twofold share`.");
      }
      Optional<String> setting = firstDifference(settings, peers.settings);
      if (setting.isPresent() && settings.keySet().equals(peers.settings.keySet())) {
        throw new Refusal(
            "The parties differ in %s%s: %s at %s, and %s at %s."
                .formatted(
                    setting.get(),
                    query.equals(peers.query) ? "" : " (and perhaps gave different queries)",
                    settings.get(setting.get()),
                    party.label(),
                    peers.settings.get(setting.get()),
                    party.other().label()),
            "Make it the same at both.");
      }
    }
    if (versions.isPresent() && !equals(peers)) {
      throw new Refusal(
          "Statement %d does not mean the same under %s; or else the public values that it reads differ."
              .formatted(statement, versions.get()),
          "Make its casts and types explicit, or run it on one version of Spark at both parties.");
    }
    if (tables.equals(peers.tables) && !publicValues.equals(peers.publicValues)) {
      throw new Refusal(
          "The parties differ in the public values that the query reads%s, in statement %d."
              .formatted(
                  query.equals(peers.query) ? "" : " (and perhaps gave different queries)",
                  statement),
          "Give both the same SQL, and the same plain files.");
    }
    if (!equals(peers)) {
      throw new Refusal(
          "The parties gave different queries as statement " + statement + ".",
          "Give both the same SQL, in the same order.");
    }
  }

  private static Optional<String> firstDifference(Map<String, String> a, Map<String, String> b) {
    return new TreeSet<>(a.keySet())
        .stream().filter(name -> !Objects.equals(a.get(name), b.get(name))).findFirst();
  }
}
