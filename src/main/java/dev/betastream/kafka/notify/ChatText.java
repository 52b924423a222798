package dev.betastream.kafka.notify;

import dev.betastream.model.text.UserText;

/** Text for Slack, Teams and Mattermost, whose markup differs and cannot all be escaped. */
final class ChatText {
  private static final String MARKUP = "<>@[]`~#";
  private static final String LOOKALIKES = "‹›＠［］ˋ∼＃";

  private ChatText() {}

  /**
   * It looks much the same, but mentions nobody and links to nothing. A space of no width breaks up
   * an address.
   */
  static String inert(String text) {
    StringBuilder plain = new StringBuilder();
    UserText.printable(text)
        .chars()
        .forEach(
            c ->
                plain.append(
                    MARKUP.indexOf(c) < 0 ? (char) c : LOOKALIKES.charAt(MARKUP.indexOf(c))));
    return plain.toString().replaceAll("\\.(?=\\p{L})|:(?=[/\\p{L}])|&(?=\\w)", "$0\u200B");
  }
}
