package io.twofold.cli.link;

import org.apache.kafka.common.security.oauthbearer.internals.unsecured.OAuthBearerUnsecuredLoginCallbackHandler;

/** A site's own login handler: built against stock Kafka, and delivered in a jar of its own. */
public final class TokenLogin extends OAuthBearerUnsecuredLoginCallbackHandler {}
