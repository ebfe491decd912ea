package dev.hrrs.diff.internal.parts;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.hrrs.api.Headers;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.api.internal.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The message types of a descriptor set, and which of them each method takes and returns. */
public final class ProtobufTypes {

  private static final Pattern TYPE_PARAMETER =
      Pattern.compile("(?i);\\s*(?:proto|message-?type)=\"?\\.?([\\w.]+)");
  private static final Pattern METHOD = Pattern.compile("([\\w.]+)/(\\w+)$");

  private final Map<String, Descriptor> messages = new HashMap<>();
  private final Map<String, MethodDescriptor> methods = new HashMap<>();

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
    file.getServices()
        .forEach(
            service ->
                service.getMethods().forEach(method -> methods.put(method.getFullName(), method)));
  }

  private void addMessage(Descriptor message) {
    messages.put(message.getFullName(), message);
    message.getNestedTypes().forEach(this::addMessage);
  }

  boolean isEmpty() {
    return messages.isEmpty();
  }

  /**
   * The type that the message's headers name, or else that of the method which its path ends in.
   */
  @Nullable Descriptor typeOf(Headers headers, String target, boolean request) {
    Matcher parameter =
        TYPE_PARAMETER.matcher(requireNonNullElse(headers.first("Content-Type"), ""));
    String named = parameter.find() ? parameter.group(1) : headers.first("X-Protobuf-Message");
    if (named != null && messages.containsKey(named)) {
      return messages.get(named);
    }
    Matcher call = METHOD.matcher(HttpSyntax.path(target));
    MethodDescriptor method = call.find() ? methods.get(call.group(1) + "." + call.group(2)) : null;
    return method == null ? null : request ? method.getInputType() : method.getOutputType();
  }
}
