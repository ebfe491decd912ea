package dev.hrrs.system.compatibility;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;

/** The modules of a checkout and their dependencies on each other, as the poms state them. */
final class MavenProject {
  private record Module(Path directory, Node pom) {}

  private final Map<String, Module> modules = new HashMap<>();
  private final Node rootPom;

  MavenProject(Path root) throws IOException {
    rootPom = readModule(root);
  }

  private Node readModule(Path directory) throws IOException {
    Path file = directory.resolve("pom.xml");
    Node pom;
    try {
      pom =
          DocumentBuilderFactory.newDefaultInstance()
              .newDocumentBuilder()
              .parse(file.toFile())
              .getDocumentElement();
    } catch (ParserConfigurationException | SAXException unreadable) {
      throw new IOException("cannot read " + file, unreadable);
    }
    modules.put(text(pom, "artifactId"), new Module(directory, pom));
    for (Node module : select(pom, "modules/module")) {
      readModule(directory.resolve(module.getTextContent().strip()));
    }
    return pom;
  }

  /** The modules that the BOM lists. */
  List<String> publishedArtifacts() {
    return managedDependencies(module("hrrs-bom").pom()).stream()
        .map(dependency -> text(dependency, "artifactId"))
        .filter(modules::containsKey)
        .toList();
  }

  Path directory(String artifact) {
    return module(artifact).directory();
  }

  Path jar(String artifact) {
    return directory(artifact)
        .resolve("target/" + artifact + "-" + text(rootPom, "version") + ".jar");
  }

  /** The modules that a user who depends on this one can compile against, itself first. */
  Set<String> reachableFrom(String artifact) {
    return reachableFrom(artifact, Set.of());
  }

  private Set<String> reachableFrom(String artifact, Set<String> excluded) {
    Set<String> reachable = new LinkedHashSet<>(List.of(artifact));
    for (Node dependency : select(module(artifact).pom(), "dependencies/dependency")) {
      String id = text(dependency, "artifactId");
      if (!modules.containsKey(id) || excluded.contains(id) || excluded.contains("*")) {
        continue;
      }
      List<Node> declarations = withManagement(dependency, artifact);
      if (values(declarations, "scope").stream().findFirst().orElse("compile").equals("compile")
          && !text(dependency, "optional").equals("true")) {
        Set<String> excludedBelow = new HashSet<>(excluded);
        excludedBelow.addAll(values(declarations, "exclusions/exclusion/artifactId"));
        reachable.addAll(reachableFrom(id, excludedBelow));
      }
    }
    return reachable;
  }

  /** The dependency, and then what its module and that module's parents manage for it. */
  private List<Node> withManagement(Node dependency, String artifact) {
    List<Node> declarations = new ArrayList<>(List.of(dependency));
    for (Module module = module(artifact);
        module != null;
        module = modules.get(text(module.pom(), "parent/artifactId"))) {
      managedDependencies(module.pom()).stream()
          .filter(managed -> text(managed, "artifactId").equals(text(dependency, "artifactId")))
          .forEach(declarations::add);
    }
    return declarations;
  }

  private Module module(String artifact) {
    Module module = modules.get(artifact);
    if (module == null) {
      throw new IllegalArgumentException("no module has the artifact id " + artifact);
    }
    return module;
  }

  private static List<Node> managedDependencies(Node pom) {
    return select(pom, "dependencyManagement/dependencies/dependency");
  }

  private static String text(Node parent, String path) {
    return values(List.of(parent), path).stream().findFirst().orElse("");
  }

  private static List<String> values(List<Node> parents, String path) {
    return parents.stream()
        .flatMap(parent -> select(parent, path).stream())
        .map(node -> node.getTextContent().strip())
        .toList();
  }

  private static List<Node> select(Node parent, String path) {
    String[] steps = path.split("/", 2);
    List<Node> found = new ArrayList<>();
    for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child.getNodeName().equals(steps[0])) {
        found.addAll(steps.length == 1 ? List.of(child) : select(child, steps[1]));
      }
    }
    return found;
  }
}
