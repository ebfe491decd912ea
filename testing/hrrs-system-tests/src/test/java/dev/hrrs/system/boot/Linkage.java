package dev.hrrs.system.boot;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.FieldVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;

/** Finds what our classes refer to and a class path lacks, also on paths that no test takes. */
final class Linkage {
  private static final int FIELD = 9;
  private static final int INTERFACE_METHOD = 11;

  private final ClassLoader loader;
  private final Map<String, Set<String>> members = new HashMap<>();
  private final Set<String> missing = new TreeSet<>();

  private Linkage(ClassLoader loader) {
    this.loader = loader;
  }

  static Set<String> missingFrom(List<Path> jars) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path jar : jars) {
      urls.add(jar.toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Linkage linkage = new Linkage(loader);
      for (Path jar : jars) {
        if (jar.getFileName().toString().startsWith("hrrs-")) {
          linkage.checkJar(jar);
        }
      }
      return linkage.missing;
    }
  }

  private void checkJar(Path path) throws IOException {
    try (JarFile jar = new JarFile(path.toFile())) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().endsWith(".class")) {
          checkClass(new ClassReader(jar.getInputStream(entry)));
        }
      }
    }
  }

  /** The constant pool lists every field and method that a class uses (JVMS 4.4.2). */
  private void checkClass(ClassReader ours) throws IOException {
    char[] buffer = new char[ours.getMaxStringLength()];
    for (int i = 1; i < ours.getItemCount(); i++) {
      int at = ours.getItem(i);
      if (at == 0 || ours.readByte(at - 1) < FIELD || ours.readByte(at - 1) > INTERFACE_METHOD) {
        continue;
      }
      String owner = ours.readClass(at, buffer);
      int nameAndType = ours.getItem(ours.readUnsignedShort(at + 2));
      String member = ours.readUTF8(nameAndType, buffer) + ours.readUTF8(nameAndType + 2, buffer);
      if (!owner.startsWith("[")
          && !owner.startsWith("java/")
          && isLibraryPresent(owner)
          && !membersOf(owner).contains(member)) {
        missing.add(owner + "." + member + " in " + ours.getClassName());
      }
    }
  }

  /** An optional library is absent as a whole. */
  private boolean isLibraryPresent(String type) {
    return loader.getResource(type.substring(0, type.lastIndexOf('/') + 1)) != null;
  }

  private Set<String> membersOf(String type) throws IOException {
    Set<String> known = members.get(type);
    if (known != null) {
      return known;
    }
    Set<String> found = new HashSet<>();
    members.put(type, found);
    try (InputStream bytes = loader.getResourceAsStream(type + ".class")) {
      if (bytes == null) {
        return found;
      }
      ClassReader reader = new ClassReader(bytes);
      reader.accept(
          new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
            @Override
            public MethodVisitor visitMethod(
                int access, String name, String descriptor, String signature, String[] thrown) {
              found.add(name + descriptor);
              return null;
            }

            @Override
            public FieldVisitor visitField(
                int access, String name, String descriptor, String signature, Object value) {
              found.add(name + descriptor);
              return null;
            }
          },
          ClassReader.SKIP_CODE);
      List<String> parents = new ArrayList<>(List.of(reader.getInterfaces()));
      if (reader.getSuperName() != null) {
        parents.add(reader.getSuperName());
      }
      for (String parent : parents) {
        membersOf(parent).stream()
            .filter(member -> !member.startsWith("<init>"))
            .forEach(found::add);
      }
    }
    return found;
  }
}
