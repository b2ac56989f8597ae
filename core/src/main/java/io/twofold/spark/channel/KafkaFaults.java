package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import java.io.IOException;
import java.security.CodeSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.security.auth.login.LoginException;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.KafkaStorageException;
import org.apache.kafka.common.errors.NotEnoughReplicasAfterAppendException;
import org.apache.kafka.common.errors.NotEnoughReplicasException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.ThrottlingQuotaExceededException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/** Puts Kafka's errors into words that give the cause and the fix. */
record KafkaFaults(KafkaAccess access) {
  /** Compared as exact classes, because Kafka 4 derives passing errors from some of them. */
  private static final Set<Class<?>> LASTING =
      Set.of(
          InvalidConfigurationException.class,
          InvalidRecordException.class,
          InvalidRequestException.class,
          InvalidTimestampException.class,
          InvalidTopicException.class,
          PolicyViolationException.class,
          UnsupportedVersionException.class);

  /** Every other error that Kafka retries tells of a lost connection or of stale metadata. */
  private static final Set<Class<?>> RETRIED_REFUSALS =
      Set.of(
          KafkaStorageException.class,
          NotEnoughReplicasAfterAppendException.class,
          NotEnoughReplicasException.class,
          ThrottlingQuotaExceededException.class);

  /** Throws if the error is one that no retry mends. */
  void failIfLasting(Throwable error) {
    for (Throwable cause : ExceptionUtils.getThrowableList(error)) {
      if (cause instanceof AuthenticationException) {
        throw new Failure(
            kafka() + " refused the login or TLS: " + words(cause),
            "Check the credentials and the trust store in the client properties file.");
      }
      if (cause instanceof AuthorizationException) {
        throw new Failure(
            kafka() + " denies this user the use of the topic " + access.topic() + ".",
            "Ask for the rights in docs/deployment.md, or name a topic that was made beforehand.");
      }
      if (cause instanceof RecordTooLargeException
          || cause instanceof RecordBatchTooLargeException) {
        throw new Failure(
            kafka() + " refused a message as too large.",
            "Let the topic "
                + access.topic()
                + " take messages of 1 MiB, as Kafka does by default.");
      }
      if (LASTING.contains(cause.getClass())) {
        throw refused(cause);
      }
    }
  }

  /** What to report if the error is a broker's answer, and not its silence, and does not pass. */
  Optional<Failure> refusalIn(Throwable error) {
    return ExceptionUtils.getThrowableList(error).stream()
        .filter(
            cause ->
                RETRIED_REFUSALS.contains(cause.getClass())
                    || (cause instanceof ApiException && !(cause instanceof RetriableException)))
        .findFirst()
        .map(this::refused);
  }

  private Failure refused(Throwable answer) {
    return new Failure(
        "%s refused a request for the topic %s (%s): %s"
            .formatted(kafka(), access.topic(), answer.getClass().getSimpleName(), words(answer)),
        fixFor(answer));
  }

  private String fixFor(Throwable answer) {
    if (answer instanceof InvalidTopicException && !access.premade()) {
      return "Give both parties another --run name. Kafka takes '.' and '_' for the same.";
    }
    if (answer instanceof InvalidReplicationFactorException) {
      return "Start the missing brokers, lower default.replication.factor, or give --topic a topic"
          + " that was made beforehand.";
    }
    if (answer instanceof NotEnoughReplicasException
        || answer instanceof NotEnoughReplicasAfterAppendException) {
      return "Start the missing brokers, or lower the topic's min.insync.replicas. The same"
          + " commands resume the run.";
    }
    return access.premade()
        ? "Ask Kafka's operator to mend that. The same commands resume the run."
        : "Ask Kafka's operator to mend that, or give --topic a topic that was made beforehand.";
  }

  /** For a client that could not be built. Nothing that may quote a password is passed on. */
  Failure unusable(Throwable error) {
    List<Throwable> chain = ExceptionUtils.getThrowableList(error);
    Optional<Throwable> unlinked =
        chain.stream().filter(LinkageError.class::isInstance).findFirst();
    String cause = "No Kafka client could be made for " + access.servers() + ": ";
    if (unlinked.isPresent()) {
      return new Failure(
          cause + unlinked.get().getClass().getSimpleName() + ": " + words(unlinked.get()),
          "Give a login handler and all that it needs with spark-submit's --jars, and not on"
              + " Spark's own class path. Kafka's client must be 3.4 or later, and is that of "
              + clientJar()
              + ".");
    }
    Throwable root = chain.get(chain.size() - 1);
    String reason = reason(root);
    return new Failure(
        cause + reason,
        root instanceof ClassNotFoundException
                || reason.matches(".*(could not be found|No LoginModule found).*")
            ? "Give that class's jar with spark-submit's --jars, or mend the client properties file."
            : "Check the address, and the client properties file if there is one.");
  }

  private String reason(Throwable root) {
    if (root instanceof ConfigException) {
      return words(root).replaceFirst("^Invalid value .* for configuration ", "the setting ");
    }
    if (root instanceof IOException
        || root instanceof LoginException
        || root instanceof ClassNotFoundException
        || root instanceof KafkaException
        || access.properties() == null) {
      return root.getClass().getSimpleName() + ": " + words(root);
    }
    // The JAAS parser quotes pieces of a malformed login, which no redaction would recognise.
    boolean ofJaas =
        ExceptionUtils.getStackTrace(root).contains("org.apache.kafka.common.security.Jaas");
    return ofJaas
        ? "the setting sasl.jaas.config is missing or malformed, or names a module that Kafka bars."
        : root.getClass().getSimpleName() + " in " + thrower(root) + ".";
  }

  private static String thrower(Throwable error) {
    StackTraceElement[] frames = error.getStackTrace();
    return frames.length == 0 ? "the client" : frames[0].getClassName();
  }

  private static String clientJar() {
    CodeSource source = KafkaException.class.getProtectionDomain().getCodeSource();
    return source == null ? "the class path" : source.getLocation().getPath();
  }

  private String words(Throwable error) {
    String text = access.clientProperties().redact(StringUtils.defaultString(error.getMessage()));
    return StringUtils.normalizeSpace(text).replaceFirst("\\.?$", ".");
  }

  private String kafka() {
    return "Kafka at " + access.servers();
  }
}
