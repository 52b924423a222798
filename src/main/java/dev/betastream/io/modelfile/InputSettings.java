package dev.betastream.io.modelfile;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.ResultKind;
import dev.betastream.io.text.TextFiles;
import dev.betastream.io.wire.AvroValues;
import dev.betastream.model.Model;
import dev.betastream.model.Model.Encoding;
import dev.betastream.model.RollUp;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.Timeline;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Reads {@code input}. */
final class InputSettings {
  private enum Duplicates {
    KEEP,
    REJECT
  }

  private enum Envelope {
    AUTO,
    NONE
  }

  private InputSettings() {}

  static Model.Input read(
      Setting section, String name, Path folder, Timeline time, @Nullable RollUp rollUp) {
    section.allowing(
        "topic",
        "format",
        "schema",
        "keyed",
        "duplicates",
        "missing",
        "decimal",
        "encoding",
        "envelope");
    boolean rejectsRepeats =
        section.get("duplicates").choice(Duplicates.KEEP, List.of(Duplicates.values()))
            == Duplicates.REJECT;
    if (rejectsRepeats && !time.hasTime()) {
      throw section
          .get("duplicates")
          .error("a repeat is told within its step, so the model needs time.field");
    }
    List<String> topics = topics(section.get("topic"), name);
    boolean keyed = section.get("keyed").flag(false);
    if (keyed && topics.size() > 1) {
      throw section
          .get("keyed")
          .error("a series that several topics feed is on several partitions; remove this");
    }
    Setting schema = section.get("schema");
    return new Model.Input(
        topics,
        section.get("format").choice(Encoding.AUTO, List.of(Encoding.values())),
        schema.isSet() ? schema(schema, folder) : null,
        keyed,
        rejectsRepeats,
        section.get("missing").texts(),
        section.get("decimal").choice(Model.Decimal.AUTO, List.of(Model.Decimal.values())),
        encoding(section.get("encoding")),
        section.get("envelope").choice(Envelope.AUTO, List.of(Envelope.values())) == Envelope.AUTO,
        rollUp);
  }

  private static List<String> topics(Setting setting, String name) {
    if (!setting.isSet()) {
      return List.of(name + ".observations");
    }
    List<String> topics =
        (setting.isList() ? setting.items() : List.of(setting))
            .stream().map(ModelFile::topicName).distinct().toList();
    if (topics.isEmpty()) {
      throw setting.error("name at least one topic");
    }
    for (ResultKind kind : ResultKind.values()) {
      if (topics.contains(name + "." + kind)) {
        throw setting.error(
            "the model writes to " + name + "." + kind + ", so it cannot read from it");
      }
    }
    return topics;
  }

  private static @Nullable Charset encoding(Setting setting) {
    try {
      return setting.isAuto() ? null : Charset.forName(setting.text());
    } catch (IllegalArgumentException e) {
      throw setting.error(
          UserText.quoted(setting.text()) + " is no known encoding, such as windows-1250");
    }
  }

  private static String schema(Setting setting, Path folder) {
    Path file = folder.resolve(setting.text());
    Schema schema;
    try {
      schema = AvroValues.parser().parse(TextFiles.read(file));
    } catch (ModelException e) {
      throw setting.error(requireNonNull(e.getMessage()));
    } catch (AvroRuntimeException e) {
      throw setting.error(file + " is not an Avro schema: " + e.getMessage());
    }
    if (schema.getType() != Schema.Type.RECORD) {
      throw setting.error(file + " must describe an Avro record");
    }
    return schema.toString();
  }
}
