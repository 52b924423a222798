package dev.betastream.io.modelfile;

import dev.betastream.model.AlertRules;
import dev.betastream.model.Delivery;
import dev.betastream.model.time.Timeline;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads {@code notify}. No message repeats an address, which may hold a secret. */
final class NotifySettings {
  private static final Duration GROUP_WAIT = Duration.ofSeconds(30);
  private static final Duration MAX_AGE = Duration.ofHours(1);

  private NotifySettings() {}

  static Delivery read(Setting section, Timeline time, AlertRules alerts) {
    section.allowing("alertmanager", "webhook", "group-wait", "max-age");
    long twoSteps = time.step() == null ? 0 : 2 * time.step().millis();
    Delivery delivery =
        new Delivery(
            address(section.get("alertmanager")),
            address(section.get("webhook")),
            TimeSettings.duration(section.get("group-wait"), GROUP_WAIT),
            TimeSettings.duration(
                section.get("max-age"), Duration.ofMillis(Math.max(MAX_AGE.toMillis(), twoSteps))));
    if (delivery.hasReceivers() && !alerts.enabled()) {
      throw section.error("alerts are off, so there would be nothing to send");
    }
    return delivery;
  }

  private static @Nullable Supplier<URI> address(Setting setting) {
    if (!setting.isSet()) {
      return null;
    }
    if (setting.lacksVariable()) {
      return () -> uri(setting);
    }
    URI known = uri(setting);
    return () -> known;
  }

  private static URI uri(Setting setting) {
    try {
      URI uri = new URI(setting.text().strip());
      if (uri.getHost() != null
          && List.of("http", "https").contains(Objects.toString(uri.getScheme(), ""))) {
        return uri;
      }
    } catch (URISyntaxException expected) {
      // Its message has the address in it.
    }
    throw setting.error(
        "an address that begins with http:// or https:// is expected, with no spaces and no"
            + " underscore in its host");
  }
}
