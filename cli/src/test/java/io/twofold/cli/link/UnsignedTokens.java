package io.twofold.cli.link;

import org.apache.kafka.common.security.oauthbearer.JwtValidator;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerToken;
import org.apache.kafka.common.security.oauthbearer.internals.unsecured.OAuthBearerUnsecuredJws;

/** Drops a token's signature: the client's reader wants one, and the test's broker takes none. */
public final class UnsignedTokens implements JwtValidator {
  @Override
  public OAuthBearerToken validate(String token) {
    String unsigned = token.substring(0, token.lastIndexOf('.') + 1);
    return new OAuthBearerUnsecuredJws(unsigned, "sub", "scope");
  }
}
