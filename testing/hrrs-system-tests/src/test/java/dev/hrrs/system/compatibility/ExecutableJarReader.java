package dev.hrrs.system.compatibility;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;

/** Reads an executable jar's main class, and its flags from the classes in that jar. */
final class ExecutableJarReader {
  private ExecutableJarReader() {}

  static List<Declaration> read(Path jar) throws IOException {
    String name = jar.getFileName().toString();
    String mainClass;
    try (JarFile file = new JarFile(jar.toFile())) {
      mainClass = file.getManifest().getMainAttributes().getValue("Main-Class");
    }
    List<Declaration> declarations = new ArrayList<>();
    declarations.add(Declaration.of("jar " + name, "main class " + mainClass));
    URL[] classPath = {
      jar.toUri().toURL(), FlagReader.class.getProtectionDomain().getCodeSource().getLocation()
    };
    try (URLClassLoader loader =
        new URLClassLoader(classPath, ClassLoader.getPlatformClassLoader())) {
      Object flags =
          loader
              .loadClass(FlagReader.class.getName())
              .getMethod("readAsText", String.class, String.class)
              .invoke(null, name, mainClass);
      declarations.addAll(BaselineFormat.parse((String) flags));
    } catch (ReflectiveOperationException failure) {
      throw new IOException("cannot read the flags of " + mainClass + " in " + name, failure);
    }
    return declarations;
  }
}
