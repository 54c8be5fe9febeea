package dev.polydex.internal.codec.resolve;

import dev.polydex.internal.codec.layout.Layout;
import dev.polydex.internal.codec.layout.Shape;
import dev.polydex.internal.codec.layout.ShapeInLayout;
import dev.polydex.internal.codec.type.Node;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Words the differences at one place in a type, each with the declaration that would cover it.
 *
 * @param retyping the call that would declare a new type for the field around this place, if any
 */
public record MismatchMessages(String path, @Nullable String retyping) {
  private static final String MIGRATE = "This needs a migration.";

  public MismatchMessages item() {
    return new MismatchMessages(path + "[]", retyping);
  }

  MismatchMessages variant(String name) {
    return new MismatchMessages(path + "(" + name + ")", retyping);
  }

  public MismatchMessages field(Class<?> owner, String name, Shape stored) {
    String oldType = className(stored);
    return new MismatchMessages(
        path + "." + name,
        oldType == null ? null : call("retyped", owner, name, ", " + oldType + ".class, convert"));
  }

  String retyped(ShapeInLayout stored, ShapeInLayout now) {
    return path
        + " was stored as "
        + stored.describe()
        + " and is now "
        + now.describe()
        + ". "
        + (retyping == null ? MIGRATE : "Declare " + retyping + ".");
  }

  String missingField(Class<?> owner, String name, List<String> added) {
    return missing("field", owner, name)
        + "Declare "
        + renamedOr(owner, name, added)
        + call("removed", owner, name, "")
        + " to discard its values.";
  }

  String needsDefault(Class<?> owner, String name, String reason) {
    return path
        + ": the field "
        + name
        + " is new, and "
        + reason
        + ". Declare "
        + call("defaultValue", owner, name, ", value")
        + " for the stored elements, or use a migration.";
  }

  String missingConstant(Class<?> owner, String name, List<String> added) {
    return missing("constant", owner, name)
        + "Declare "
        + renamedOr(owner, name, added)
        + call("removedConstant", owner, name, ", replacement")
        + ".";
  }

  String missingVariant(Class<?> owner, String name, List<String> added) {
    return missing("variant", owner, name)
        + (added.isEmpty()
            ? MIGRATE
            : "Declare " + renamedOr(owner, name, added) + "use a migration.");
  }

  String merged(Class<?> owner, String first, String second, String name) {
    return path
        + ": the stored fields "
        + first
        + " and "
        + second
        + " are both renamed to "
        + name
        + ". Declare one of them as gone instead, as in "
        + call("removed", owner, second, "")
        + ".";
  }

  String newerCodec(Node.Custom node, int stored) {
    return path
        + " was written by version "
        + stored
        + " of the codec for "
        + node.type().getSimpleName()
        + ", and this one is version "
        + node.version()
        + ". Use a codec of version "
        + stored
        + " or later.";
  }

  private String missing(String kind, Class<?> owner, String name) {
    return path
        + ": the stored "
        + kind
        + " "
        + name
        + " is not in "
        + owner.getSimpleName()
        + ". ";
  }

  /** The renames come first in a message, since they lose nothing. */
  private static String renamedOr(Class<?> owner, String name, List<String> added) {
    return added.stream()
        .map(to -> call("renamed", owner, name, ", \"" + to + "\"") + ", or ")
        .collect(Collectors.joining());
  }

  private static String call(String method, Class<?> owner, String name, String rest) {
    return "." + method + "(" + owner.getSimpleName() + ".class, \"" + name + "\"" + rest + ")";
  }

  /** What to pass as a shape's old type, or null if no class literal can stand for it. */
  private static @Nullable String className(Shape shape) {
    if (shape instanceof Shape.Sequence sequence && sequence.container() == Shape.Container.ARRAY) {
      String item = isGeneric(sequence.item()) ? null : className(sequence.item());
      return item == null ? null : item + "[]";
    } else if (shape instanceof Shape.Enumeration) {
      return "String";
    } else if (isClassFree(shape)) {
      return Layout.describe(shape, record -> "").replaceFirst("<.*", "");
    }
    return isGeneric(shape) ? null : "OldType";
  }

  private static boolean isGeneric(Shape shape) {
    return shape instanceof Shape.Mapping
        || (shape instanceof Shape.Sequence sequence
            && sequence.container() != Shape.Container.ARRAY);
  }

  private static boolean isClassFree(Shape shape) {
    if (shape instanceof Shape.OrNull orNull) {
      return isClassFree(orNull.value());
    } else if (shape instanceof Shape.Sequence sequence) {
      return isClassFree(sequence.item());
    } else if (shape instanceof Shape.Mapping mapping) {
      return isClassFree(mapping.key()) && isClassFree(mapping.value());
    }
    return shape instanceof Shape.Plain || shape instanceof Shape.Enumeration;
  }
}
