package dev.hrrs.system.compatibility;

import static dev.hrrs.system.compatibility.CompatibilityRules.ABSTRACT;
import static dev.hrrs.system.compatibility.CompatibilityRules.ERASED_TO;
import static dev.hrrs.system.compatibility.CompatibilityRules.FINAL;
import static dev.hrrs.system.compatibility.CompatibilityRules.PROTECTED;
import static dev.hrrs.system.compatibility.CompatibilityRules.VARARGS;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/**
 * Reads the constructors, methods and fields of one type. Inherited ones count as its own, so that
 * a member may move up to a supertype.
 */
final class MemberReader {
  private static final Set<String> IMPLEMENTED_BY_OBJECT =
      Set.of("method equals(Object)", "method hashCode()", "method toString()");

  private final Elements elements;
  private final Types types;
  private final TypeElement owner;

  MemberReader(Elements elements, Types types, TypeElement owner) {
    this.elements = elements;
    this.types = types;
    this.owner = owner;
  }

  /** Members of any visibility, without those that are overridden or hidden. */
  Collection<Element> members() {
    Map<String, Element> byName = new TreeMap<>();
    for (Element member : elements.getAllMembers(owner)) {
      if (member.getKind().isField() || isCallable(member)) {
        byName.merge(name(member), member, this::moreSpecific);
      }
    }
    return byName.values();
  }

  private boolean isCallable(Element member) {
    Element declaring = member.getEnclosingElement();
    boolean staticInSuperinterface =
        !declaring.equals(owner)
            && declaring.getKind().isInterface()
            && is(member, Modifier.STATIC);
    return member instanceof ExecutableElement && !staticInSuperinterface;
  }

  private Element moreSpecific(Element first, Element second) {
    TypeMirror firstOwner = types.erasure(first.getEnclosingElement().asType());
    TypeMirror secondOwner = types.erasure(second.getEnclosingElement().asType());
    if (types.isSubtype(firstOwner, secondOwner)) {
      return first;
    }
    if (types.isSubtype(secondOwner, firstOwner)) {
      return second;
    }
    // A superclass's method wins over an interface's.
    return second.getEnclosingElement().getKind().isClass() ? second : first;
  }

  Declaration describe(Element member) {
    List<String> traits = new ArrayList<>();
    if (member.getKind() == ElementKind.ENUM_CONSTANT) {
      return Declaration.of(name(member));
    }
    TypeMirror type = typeInOwner(member);
    if (member instanceof ExecutableElement method) {
      traits.addAll(signatureTraits(method, (ExecutableType) type));
    } else {
      traits.add("type " + TypeNames.of(type));
    }
    // Compiled callers link to the erasure, which differs where a generic supertype declares it.
    if (!erasure(member.asType()).equals(erasure(type))) {
      traits.add(ERASED_TO + erasure(member.asType()));
    }
    if (is(member, Modifier.PROTECTED)) {
      traits.add(PROTECTED);
    }
    if (is(member, Modifier.STATIC)) {
      traits.add("static");
    }
    if (is(member, Modifier.FINAL)) {
      traits.add(FINAL);
    }
    if (mustBeImplemented(member)) {
      traits.add(ABSTRACT);
    }
    return Declaration.of(name(member), traits);
  }

  boolean mustBeImplemented(Element member) {
    return member instanceof ExecutableElement method
        && is(method, Modifier.ABSTRACT)
        && method.getDefaultValue() == null
        && !(owner.getKind().isInterface() && IMPLEMENTED_BY_OBJECT.contains(name(method)));
  }

  private List<String> signatureTraits(ExecutableElement method, ExecutableType type) {
    List<String> traits = new ArrayList<>();
    if (!type.getTypeVariables().isEmpty()) {
      traits.add(TypeNames.typeParameters(type.getTypeVariables()));
    }
    if (method.getKind() == ElementKind.METHOD) {
      traits.add("returns " + TypeNames.of(type.getReturnType()));
    }
    type.getThrownTypes().stream()
        .filter(thrown -> mustBeCaught(thrown, type.getThrownTypes()))
        .map(thrown -> "throws " + TypeNames.of(thrown))
        .sorted()
        .forEach(traits::add);
    if (method.isVarArgs()) {
      traits.add(VARARGS);
    }
    return traits;
  }

  private boolean mustBeCaught(TypeMirror thrown, List<? extends TypeMirror> allThrown) {
    return !types.isSubtype(thrown, elements.getTypeElement("java.lang.RuntimeException").asType())
        && !types.isSubtype(thrown, elements.getTypeElement("java.lang.Error").asType())
        && allThrown.stream()
            .noneMatch(other -> !types.isSameType(thrown, other) && types.isSubtype(thrown, other));
  }

  private String name(Element member) {
    return switch (member.getKind()) {
      case ENUM_CONSTANT -> "constant " + member.getSimpleName();
      case FIELD -> "field " + member.getSimpleName();
      case CONSTRUCTOR -> "constructor" + parameters(typeInOwner(member));
      default -> "method " + member.getSimpleName() + parameters(typeInOwner(member));
    };
  }

  private TypeMirror typeInOwner(Element member) {
    return types.asMemberOf((DeclaredType) owner.asType(), member);
  }

  private String erasure(TypeMirror type) {
    TypeMirror erased = types.erasure(type);
    return erased.getKind() == TypeKind.EXECUTABLE
        ? parameters(erased) + " -> " + TypeNames.of(((ExecutableType) erased).getReturnType())
        : TypeNames.of(erased);
  }

  private static String parameters(TypeMirror method) {
    return TypeNames.parameters(((ExecutableType) method).getParameterTypes());
  }

  private static boolean is(Element element, Modifier modifier) {
    return element.getModifiers().contains(modifier);
  }
}
