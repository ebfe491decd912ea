package dev.hrrs.system.compatibility;

import static dev.hrrs.system.compatibility.CompatibilityRules.ABSTRACT;
import static dev.hrrs.system.compatibility.CompatibilityRules.EXTENDABLE;
import static dev.hrrs.system.compatibility.CompatibilityRules.FINAL;
import static dev.hrrs.system.compatibility.CompatibilityRules.PROTECTED;
import static dev.hrrs.system.compatibility.CompatibilityRules.SEALED;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Reads the public types in jars through the compiler, which sees them as a user's code would. */
final class ApiReader implements AutoCloseable {
  private final StandardJavaFileManager files;
  private final Elements elements;
  private final Types types;

  ApiReader(List<Path> classPath) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    files = compiler.getStandardFileManager(null, null, null);
    files.setLocationFromPaths(StandardLocation.CLASS_PATH, classPath);
    JavacTask task =
        (JavacTask)
            compiler.getTask(null, files, diagnostic -> {}, List.of("-proc:none"), null, null);
    elements = task.getElements();
    types = task.getTypes();
  }

  /** For a baseline. What the JDK implements is left out, since the supertypes imply it. */
  List<Declaration> promisedBy(Path jar) throws IOException {
    return apiTypes(jar).stream()
        .map(type -> describe(type, member -> !isImplementedByJdk(member)))
        .toList();
  }

  /** For comparing with a baseline. */
  List<Declaration> offeredBy(Path jar) throws IOException {
    return apiTypes(jar).stream().map(type -> describe(type, member -> true)).toList();
  }

  private List<TypeElement> apiTypes(Path jar) throws IOException {
    try (JarFile entries = new JarFile(jar.toFile())) {
      return entries.stream()
          .map(JarEntry::getName)
          .filter(name -> name.matches("[\\w/]+\\.class"))
          .map(name -> name.replaceFirst("\\.class$", "").replace('/', '.'))
          .filter(ApiReader::isInApiPackage)
          .sorted()
          .map(elements::getTypeElement)
          .flatMap(ApiReader::withNestedTypes)
          .toList();
    }
  }

  private static Stream<TypeElement> withNestedTypes(TypeElement type) {
    if (!isVisible(type)) {
      return Stream.empty();
    }
    return Stream.concat(
        Stream.of(type),
        ElementFilter.typesIn(type.getEnclosedElements()).stream()
            .flatMap(ApiReader::withNestedTypes));
  }

  private Declaration describe(TypeElement type, Predicate<Element> wanted) {
    MemberReader reader = new MemberReader(elements, types, type);
    Collection<Element> all = reader.members();
    List<Declaration> members = new ArrayList<>();
    all.stream()
        .filter(ApiReader::isVisible)
        .filter(wanted)
        .map(reader::describe)
        .forEach(members::add);
    supertypes(type.asType()).forEach(name -> members.add(Declaration.of("supertype " + name)));
    type.getRecordComponents()
        .forEach(
            component -> members.add(Declaration.of("component " + component.getSimpleName())));

    List<String> traits = traits(type);
    boolean hasConstructor =
        all.stream()
            .anyMatch(member -> member.getKind() == ElementKind.CONSTRUCTOR && isVisible(member));
    if ((type.getKind().isInterface() || hasConstructor)
        && !traits.contains(FINAL)
        && !traits.contains(SEALED)
        && all.stream().filter(reader::mustBeImplemented).allMatch(ApiReader::isVisible)) {
      traits.add(EXTENDABLE);
    }
    return new Declaration("type " + type.getQualifiedName(), traits, members);
  }

  private static List<String> traits(TypeElement type) {
    List<String> traits = new ArrayList<>(List.of(type.getKind().name().toLowerCase(Locale.ROOT)));
    Set<Modifier> modifiers = type.getModifiers();
    if (!type.getTypeParameters().isEmpty()) {
      traits.add(TypeNames.typeParameters(((DeclaredType) type.asType()).getTypeArguments()));
    }
    if (modifiers.contains(Modifier.PROTECTED)) {
      traits.add(PROTECTED);
    }
    if (type.getNestingKind().isNested() && !modifiers.contains(Modifier.STATIC)) {
      traits.add("inner");
    }
    // An enum's other modifiers only tell whether its constants have bodies.
    if (type.getKind() == ElementKind.ENUM) {
      return traits;
    }
    if (modifiers.contains(Modifier.FINAL)) {
      traits.add(FINAL);
    }
    if (modifiers.contains(Modifier.SEALED)) {
      traits.add(SEALED);
    }
    if (modifiers.contains(Modifier.ABSTRACT) && type.getKind().isClass()) {
      traits.add(ABSTRACT);
    }
    return traits;
  }

  private Set<String> supertypes(TypeMirror type) {
    Set<String> names = new TreeSet<>();
    for (TypeMirror supertype : types.directSupertypes(type)) {
      if (supertype.getKind() == TypeKind.DECLARED) {
        TypeElement element = (TypeElement) types.asElement(supertype);
        if (isVisible(element) && isInApiPackage(element.getQualifiedName().toString())) {
          names.add(TypeNames.of(supertype));
        }
        names.addAll(supertypes(supertype));
      }
    }
    names.remove("Object");
    return names;
  }

  private boolean isImplementedByJdk(Element member) {
    return elements.getPackageOf(member).getQualifiedName().toString().startsWith("java.")
        && !member.getModifiers().contains(Modifier.ABSTRACT);
  }

  private static boolean isInApiPackage(String typeName) {
    return !typeName.matches("(.*\\.)?(internal|spi)\\..*");
  }

  private static boolean isVisible(Element element) {
    return element.getModifiers().contains(Modifier.PUBLIC)
        || element.getModifiers().contains(Modifier.PROTECTED);
  }

  @Override
  public void close() throws IOException {
    files.close();
  }
}
