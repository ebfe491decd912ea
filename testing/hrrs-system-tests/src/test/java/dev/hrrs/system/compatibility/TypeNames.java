package dev.hrrs.system.compatibility;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.TypeParameterElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.IntersectionType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.TypeVariable;
import javax.lang.model.type.WildcardType;

/** Writes types in the same way on every JDK, and without annotations. */
final class TypeNames {
  private TypeNames() {}

  static String of(TypeMirror type) {
    return switch (type.getKind()) {
      case DECLARED -> declared((DeclaredType) type);
      case ERROR -> "unreachable " + qualifiedName((DeclaredType) type);
      case ARRAY -> of(((ArrayType) type).getComponentType()) + "[]";
      case TYPEVAR -> variable((TypeVariable) type);
      case WILDCARD -> wildcard((WildcardType) type);
      case INTERSECTION -> join(((IntersectionType) type).getBounds(), " & ");
      default -> type.getKind().name().toLowerCase(Locale.ROOT);
    };
  }

  static String parameters(List<? extends TypeMirror> types) {
    return "(" + join(types, ", ") + ")";
  }

  static String typeParameters(List<? extends TypeMirror> variables) {
    return variables.stream()
        .map(variable -> of(variable) + " extends " + of(((TypeVariable) variable).getUpperBound()))
        .map(text -> text.replaceFirst(" extends Object$", ""))
        .collect(joining(", ", "<", ">"));
  }

  private static String declared(DeclaredType type) {
    return qualifiedName(type).replaceFirst("^java\\.lang\\.(?=[A-Z])", "")
        + (type.getTypeArguments().isEmpty()
            ? ""
            : "<" + join(type.getTypeArguments(), ", ") + ">");
  }

  private static String qualifiedName(DeclaredType type) {
    return ((TypeElement) type.asElement()).getQualifiedName().toString();
  }

  /** Renaming a variable breaks nothing, so a type's are T1, T2... and a method's M1, M2... */
  private static String variable(TypeVariable variable) {
    TypeParameterElement parameter = (TypeParameterElement) variable.asElement();
    Element owner = parameter.getGenericElement();
    if (owner instanceof ExecutableElement method) {
      return "M" + (method.getTypeParameters().indexOf(parameter) + 1);
    }
    int position = ((TypeElement) owner).getTypeParameters().indexOf(parameter) + 1;
    TypeMirror outer = ((DeclaredType) owner.asType()).getEnclosingType();
    while (outer.getKind() == TypeKind.DECLARED) {
      position += ((DeclaredType) outer).getTypeArguments().size();
      outer = ((DeclaredType) outer).getEnclosingType();
    }
    return "T" + position;
  }

  private static String wildcard(WildcardType type) {
    if (type.getSuperBound() != null) {
      return "? super " + of(type.getSuperBound());
    }
    String bound = type.getExtendsBound() == null ? "Object" : of(type.getExtendsBound());
    return bound.equals("Object") ? "?" : "? extends " + bound;
  }

  private static String join(List<? extends TypeMirror> types, String separator) {
    return types.stream().map(TypeNames::of).collect(joining(separator));
  }
}
