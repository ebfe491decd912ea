package dev.hrrs.system.compatibility;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.rules.Rules;
import dev.hrrs.spring.StarterPropertyNames;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Reads the names that users write in the configuration of the filter, the starter and rules. */
final class SettingsReader {
  private SettingsReader() {}

  static List<Declaration> read(Path starterJar) throws IOException {
    return List.of(
        group("filter settings", RecorderSettings.names()),
        group("rules", Rules.NAMES),
        group("Spring properties", StarterPropertyNames.read()),
        group("Spring configuration metadata", metadataNames(starterJar)));
  }

  private static Declaration group(String name, Collection<String> members) {
    return new Declaration(name, List.of(), members.stream().map(Declaration::of).toList());
  }

  private static List<String> metadataNames(Path starterJar) throws IOException {
    List<String> names = new ArrayList<>();
    try (FileSystem jar = FileSystems.newFileSystem(starterJar);
        JsonParser json =
            new JsonFactory()
                .createParser(
                    Files.readString(jar.getPath("META-INF/spring-configuration-metadata.json")))) {
      for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
        if (token == JsonToken.VALUE_STRING
            && json.getParsingContext()
                .pathAsPointer()
                .toString()
                .matches("/properties/\\d+/name")) {
          names.add(json.getText());
        }
      }
    }
    return names;
  }
}
