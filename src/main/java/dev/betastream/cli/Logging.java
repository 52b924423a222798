package dev.betastream.cli;

import java.util.Properties;

/** Sets what the libraries log, before any of them has asked for a logger. */
final class Logging {
  private static final String PREFIX = "org.slf4j.simpleLogger.";

  private Logging() {}

  /** Keeps only our own warnings: a failure that matters is reported in plain words anyway. */
  static void quieten() {
    Properties properties = System.getProperties();
    properties.putIfAbsent(PREFIX + "defaultLogLevel", "off");
    properties.putIfAbsent(PREFIX + "log.dev.betastream", "warn");
    properties.putIfAbsent(PREFIX + "showThreadName", "false");
    properties.putIfAbsent(PREFIX + "showLogName", "false");
  }
}
