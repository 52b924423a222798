package dev.betastream.io.modelfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Reads {@code schema-registry}. Its errors never repeat a value, which may be a secret. */
final class RegistrySettings {
  private RegistrySettings() {}

  static Model.@Nullable Registry read(Setting section) {
    if (!section.isSet()) {
      return null;
    }
    section.allowing("url", "username", "password", "token");
    String url = section.get("url").text().replaceFirst("/+$", "");
    if (!url.matches("https?://[\\w.:\\[\\]-]+(/[\\w.~%/-]*)?") || !isAddress(url)) {
      throw section
          .get("url")
          .error(
              "an address such as https://host:8081 is expected, with credentials in username and"
                  + " password");
    }
    Setting token = section.get("token");
    boolean basic = section.get("username").isSet() || section.get("password").isSet();
    if (token.isSet() && (basic || !token.text().strip().matches("\\p{Graph}+"))) {
      throw token.error("give either a token, with no spaces in it, or a username and password");
    }
    if (basic) {
      String pair = section.get("username").text() + ":" + section.get("password").text();
      return new Model.Registry(
          url, "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8)));
    }
    return new Model.Registry(url, token.isSet() ? "Bearer " + token.text().strip() : null);
  }

  private static boolean isAddress(String url) {
    try {
      return new URI(url).getHost() != null;
    } catch (URISyntaxException e) {
      return false;
    }
  }
}
