package io.twofold.cli.link;

import io.twofold.broker.EmbeddedBroker;
import io.twofold.protocols.Party;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/**
 * A broker that demands TLS and SASL, and denies whatever no ACL allows. Party 1 logs in by PLAIN,
 * and party 2 by SCRAM.
 */
final class SecuredBroker implements AutoCloseable {
  static final String PASSWORD = "word-of-the-test";
  private static final String PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule";
  private static final String SCRAM = "org.apache.kafka.common.security.scram.ScramLoginModule";

  private final Path folder;
  private final EmbeddedBroker broker;

  SecuredBroker(Path folder) throws IOException {
    this.folder = folder;
    makeCertificate();
    Map<String, String> settings = new HashMap<>(tls());
    settings.put("listener.security.protocol.map", "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT");
    settings.put("ssl.keystore.location", store());
    settings.put("ssl.keystore.password", PASSWORD);
    settings.put("sasl.enabled.mechanisms", "PLAIN,SCRAM-SHA-256");
    settings.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
    settings.put(
        "listener.name.client.plain.sasl.jaas.config",
        login(PLAIN, "admin")
            .replace(";", " user_admin=\"%1$s\" user_party1=\"%1$s\";".formatted(PASSWORD)));
    settings.put("listener.name.client.scram-sha-256.sasl.jaas.config", SCRAM + " required;");
    settings.put(
        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    settings.put("super.users", "User:admin;User:ANONYMOUS");
    broker = EmbeddedBroker.start(folder.resolve("kafka"), 0, settings);
    try (Admin admin = Admin.create(topics().config())) {
      var scram = new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_256, 4096);
      var user = new UserScramCredentialUpsertion("party2", scram, PASSWORD);
      Topics.await(admin.alterUserScramCredentials(List.of(user)).all());
    }
  }

  private void makeCertificate() {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=broker"));
    command.addAll(List.of("-ext", "san=ip:127.0.0.1", "-keystore", store()));
    command.addAll(List.of("-storepass", PASSWORD));
    try (Jvm keytool = Jvm.start(new ProcessBuilder(command), folder.resolve("keytool.log"))) {
      Trials.awaitTrue("the certificate is made", keytool::hasSucceeded);
    }
  }

  private String store() {
    return folder.resolve("broker.p12").toString();
  }

  private Map<String, String> tls() {
    return Map.of("ssl.truststore.location", store(), "ssl.truststore.password", PASSWORD);
  }

  private static String login(String module, String user) {
    return "%s required username=\"%s\" password=\"%s\";".formatted(module, user, PASSWORD);
  }

  private Map<String, String> client(String mechanism, String module, String user) {
    Map<String, String> settings = new HashMap<>(tls());
    settings.put("security.protocol", "SASL_SSL");
    settings.put("sasl.mechanism", mechanism);
    settings.put("sasl.jaas.config", login(module, user));
    return settings;
  }

  String address() {
    return broker.address();
  }

  Topics topics() {
    Map<String, Object> config = new HashMap<>(client("PLAIN", PLAIN, "admin"));
    config.put("bootstrap.servers", address());
    return new Topics(config);
  }

  /** Writes a party's client properties file, after a change to its text. */
  String properties(Party party, UnaryOperator<String> change) {
    Map<String, String> settings =
        party == Party.ONE
            ? client("PLAIN", PLAIN, "party1")
            : client("SCRAM-SHA-256", SCRAM, "party2");
    try {
      Path file = Files.createTempFile(folder, "client", ".properties");
      return Files.write(
              file, settings.entrySet().stream().map(String::valueOf).map(change).toList())
          .toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Gives both parties these rights on the topics whose names start so. */
  void allow(String prefix, AclOperation... rights) {
    ResourcePattern topics = new ResourcePattern(ResourceType.TOPIC, prefix, PatternType.PREFIXED);
    List<AclBinding> acls = new ArrayList<>();
    for (AclOperation right : rights) {
      for (String user : List.of("User:party1", "User:party2")) {
        acls.add(
            new AclBinding(
                topics, new AccessControlEntry(user, "*", right, AclPermissionType.ALLOW)));
      }
    }
    try (Admin admin = Admin.create(topics().config())) {
      Topics.await(admin.createAcls(acls).all());
      Trials.awaitTrue(
          "the broker knows the rights",
          () -> Topics.await(admin.describeAcls(AclBindingFilter.ANY).values()).containsAll(acls));
    }
  }

  @Override
  public void close() {
    broker.close();
  }
}
