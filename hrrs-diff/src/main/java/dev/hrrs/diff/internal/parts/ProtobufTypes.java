package dev.hrrs.diff.internal.parts;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.protobuf.ProtobufSchema;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The message types of a descriptor set, and which of them each method takes and returns. */
public final class ProtobufTypes {

  private final ProtobufSchema schema = new ProtobufSchema();
  private final Map<String, Descriptor> messages = new HashMap<>();

  /** Adds what {@code protoc --descriptor_set_out} wrote. */
  public void add(byte[] descriptorSet) {
    try {
      Map<String, FileDescriptorProto> files = new LinkedHashMap<>();
      FileDescriptorSet.parseFrom(descriptorSet)
          .getFileList()
          .forEach(file -> files.put(file.getName(), file));
      if (files.isEmpty()) {
        throw new InvalidProtocolBufferException("it describes no file");
      }
      Map<String, FileDescriptor> built = new HashMap<>();
      while (!files.isEmpty()) {
        build(files.keySet().iterator().next(), files, built);
      }
      schema.add(descriptorSet);
    } catch (InvalidProtocolBufferException | DescriptorValidationException invalid) {
      throw new IllegalArgumentException(
          "it is not a descriptor set; make one with protoc --include_imports"
              + " --descriptor_set_out=FILE ("
              + Text.cause(invalid)
              + ")",
          invalid);
    }
  }

  private void build(
      String name, Map<String, FileDescriptorProto> left, Map<String, FileDescriptor> built)
      throws DescriptorValidationException {
    FileDescriptorProto proto = left.remove(name);
    if (proto == null) {
      return;
    }
    for (String dependency : proto.getDependencyList()) {
      build(dependency, left, built);
    }
    FileDescriptor file =
        FileDescriptor.buildFrom(
            proto,
            proto.getDependencyList().stream()
                .map(built::get)
                .filter(Objects::nonNull)
                .toArray(FileDescriptor[]::new),
            true);
    built.put(name, file);
    file.getMessageTypes().forEach(this::addMessage);
  }

  private void addMessage(Descriptor message) {
    messages.put(message.getFullName(), message);
    message.getNestedTypes().forEach(this::addMessage);
  }

  boolean isEmpty() {
    return messages.isEmpty();
  }

  @Nullable Descriptor typeOf(Headers headers, String target, boolean request) {
    return messages.get(schema.typeOf(headers, target, request));
  }
}
