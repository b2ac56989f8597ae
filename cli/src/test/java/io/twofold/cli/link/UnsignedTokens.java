package io.twofold.cli.link;

import org.apache.kafka.common.security.oauthbearer.JwtValidator;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerToken;
import org.apache.kafka.common.security.oauthbearer.internals.unsecured.OAuthBearerUnsecuredJws;

/** Lets a client present a token without a signature, which is what the test's broker takes. */
public final class UnsignedTokens implements JwtValidator {
  @Override
  public OAuthBearerToken validate(String token) {
    return new OAuthBearerUnsecuredJws(token, "sub", "scope");
  }
}
