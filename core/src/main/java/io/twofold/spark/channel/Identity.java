package io.twofold.spark.channel;

import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.apache.commons.io.IOUtils;

/** Who a process says it is. It is sent in the clear, so that a wrong key can be named. */
public record Identity(String release, Party party, String key, String peerKey) {
  private static final String RELEASE = readRelease();

  public static Identity of(Party party, PartyKeys keys) {
    return new Identity(RELEASE, party, keys.publicKey(), keys.peerKey());
  }

  private static String readRelease() {
    try {
      return IOUtils.toString(Identity.class.getResource("release.txt"), StandardCharsets.UTF_8)
          .strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether the other is the peer's side, however wrongly set up, and not an earlier self. */
  boolean isOpposite(Identity other) {
    return !other.key.equals(key) && (other.key.equals(peerKey) || other.party != party);
  }

  /** Why the two cannot work together, if they cannot. */
  Optional<Refusal> mismatch(Identity other) {
    if (!release.equals(other.release)) {
      return refusal(
          "The parties run incompatible versions of Twofold: %s here, and %s there."
              .formatted(release, other.release.replaceAll("[^\\w.-]", "?")),
          "Install the same version at both.");
    }
    if (party == other.party) {
      return refusal(
          "Both processes gave the same party id, " + party.id() + ".",
          "One must give --id 1 and the other --id 2.");
    }
    if (key.equals(other.key)) {
      return refusal(
          "Wrong key: both parties use the same private key.",
          "Each party makes its own with `twofold keygen`, and hands over only the .pub file.");
    }
    if (!peerKey.equals(other.key)) {
      return wrongKey(party);
    }
    return key.equals(other.peerKey) ? Optional.empty() : wrongKey(other.party);
  }

  private static Optional<Refusal> wrongKey(Party expecting) {
    return refusal(
        "Wrong key: the --peer-key of %s does not belong to the --key of %s."
            .formatted(expecting.label(), expecting.other().label()),
        "Exchange the .pub files again, and check both paths.");
  }

  private static Optional<Refusal> refusal(String cause, String fix) {
    return Optional.of(new Refusal(cause, fix));
  }
}
