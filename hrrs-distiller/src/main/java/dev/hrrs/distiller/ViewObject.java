package dev.hrrs.distiller;

import dev.hrrs.api.spi.Text;
import java.util.List;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyArray;
import org.graalvm.polyglot.proxy.ProxyObject;

/**
 * A Java object that a script sees as a plain one with a fixed set of members. A misspelt one
 * cannot be set.
 */
abstract class ViewObject implements ProxyObject {
  abstract List<String> members();

  @Override
  public Object getMemberKeys() {
    return ProxyArray.fromArray(members().toArray());
  }

  @Override
  public boolean hasMember(String key) {
    return members().contains(key);
  }

  @Override
  public void putMember(String key, Value value) {
    throw new IllegalArgumentException(
        Text.quote(key) + " cannot be set; there are: " + String.join(", ", members()));
  }

  static String text(String what, Value value) {
    if (!value.isString() && !value.isNumber() && !value.isBoolean()) {
      throw new IllegalArgumentException(what + " must be a string");
    }
    return value.isString() ? value.asString() : value.toString();
  }
}
