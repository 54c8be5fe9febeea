package dev.polydex.internal.codec.resolve;

import dev.polydex.internal.codec.binary.ValueReader;
import dev.polydex.internal.codec.layout.Shape;
import dev.polydex.internal.codec.layout.ShapeInLayout;
import dev.polydex.internal.codec.read.Readers;
import dev.polydex.internal.codec.scalar.PrimitiveArrays;
import dev.polydex.internal.codec.scalar.ScalarType;
import dev.polydex.internal.codec.type.Analyzer;
import dev.polydex.internal.codec.type.CustomCodecs;
import dev.polydex.internal.codec.type.Declarations;
import dev.polydex.internal.codec.type.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Matches a stored shape to a node, giving the reader from one to the other.
 *
 * @param oldTypes analyses the types named by {@code retyped}. It is shared so that a recursive one
 *     is met again as the same node.
 * @param enumsAsNames whether a stored enum may be read as a String
 */
public record Resolver(
    Declarations declarations, Analyzer oldTypes, Resolution resolution, boolean enumsAsNames) {
  private static final ValueReader UNUSABLE =
      in -> {
        throw new IllegalStateException("the layout does not match");
      };

  /** A resolver for a match that may be taken back. */
  Resolver trial(boolean namesForEnums) {
    return new Resolver(declarations, oldTypes, resolution.fork(), namesForEnums);
  }

  public ValueReader resolve(ShapeHistory history, Node node, MismatchMessages messages) {
    if (node instanceof Node.Converted converted) {
      return Readers.converted(converted, resolve(history, converted.stored(), messages));
    }
    boolean storedNullable = history.stored().shape() instanceof Shape.OrNull;
    boolean nullable = node instanceof Node.OrNull;
    Node value = node instanceof Node.OrNull orNull ? orNull.value() : node;
    ValueReader reader =
        storedNullable && !nullable ? null : resolvePresent(history.present(), value, messages);
    if (reader == null) {
      return differs(messages.retyped(history.stored(), history.target()));
    }
    resolution.mayChangeKeys |= storedNullable != nullable;
    return storedNullable ? Readers.orNull(reader) : reader;
  }

  private ValueReader differs(String difference) {
    resolution.differences.add(difference);
    return UNUSABLE;
  }

  /** Returns null if the stored shape is of another kind than the node. */
  private @Nullable ValueReader resolvePresent(
      ShapeHistory history, Node node, MismatchMessages messages) {
    Shape shape = history.stored().shape();
    if (shape instanceof Shape.Plain stored && node instanceof Node.Plain plain) {
      return scalar(stored.scalar(), plain.scalar());
    } else if (shape instanceof Shape.Enumeration && node instanceof Node.Enumeration now) {
      return enumeration(history, now, messages);
    } else if (shape instanceof Shape.Enumeration stored
        && enumsAsNames
        && node.equals(new Node.Plain(ScalarType.STRING))) {
      return Readers.constants(stored.names());
    } else if (shape instanceof Shape.Sequence stored && node instanceof Node.Sequence sequence) {
      return stored.container() == sequence.container()
          ? sequence(history, sequence, messages)
          : null;
    } else if (shape instanceof Shape.Mapping && node instanceof Node.Mapping mapping) {
      return mapping(history, mapping, messages);
    } else if (shape instanceof Shape.RecordRef && node instanceof Node.Struct struct) {
      return new RecordResolver(this, history, struct, messages).resolve();
    } else if (shape instanceof Shape.Choice stored && node instanceof Node.Choice choice) {
      return choice(history, stored, choice, messages);
    } else if (shape instanceof Shape.Custom stored && node instanceof Node.Custom custom) {
      return custom(stored.version(), custom, messages);
    }
    return null;
  }

  private @Nullable ValueReader scalar(ScalarType stored, ScalarType now) {
    if (stored == now) {
      return stored::read;
    }
    resolution.mayChangeKeys = true;
    return stored.widensTo(now) ? Readers.widening(stored, now) : null;
  }

  private ValueReader enumeration(
      ShapeHistory history, Node.Enumeration node, MismatchMessages messages) {
    List<String> stored = constantsIn(history.stored());
    List<String> names = node.names();
    resolution.mayChangeKeys |= !stored.equals(names);
    Map<String, Object> byName = new HashMap<>();
    for (Object constant : node.type().getEnumConstants()) {
      byName.put(((Enum<?>) constant).name(), constant);
    }
    Set<String> storedNames = Set.copyOf(stored);
    List<@Nullable Object> constants = new ArrayList<>();
    for (String storedName : stored) {
      String name = declarations.rename(node.type(), storedName, storedNames, byName.keySet());
      Object constant = byName.get(name);
      if (constant == null || !name.equals(storedName)) {
        resolution.usedDeclaration();
      }
      if (constant == null) {
        var removed = declarations.removedConstant(node.type(), name);
        if (removed.isPresent()) {
          constant = removed.get().replacement();
        } else {
          List<String> added = history.possibleNewNames(storedName, names, Resolver::constantsIn);
          resolution.differences.add(messages.missingConstant(node.type(), storedName, added));
        }
      }
      constants.add(constant);
    }
    return Readers.constants(constants);
  }

  private static List<String> constantsIn(ShapeInLayout place) {
    return ((Shape.Enumeration) place.shape()).names();
  }

  private static List<String> variantsIn(ShapeInLayout place) {
    return ((Shape.Choice) place.shape()).names();
  }

  private ValueReader sequence(
      ShapeHistory history, Node.Sequence node, MismatchMessages messages) {
    ShapeHistory items = history.into(Shape.Sequence.class, Shape.Sequence::item);
    if (node.item() instanceof Node.Plain plain
        && plain.type().isPrimitive()
        && items.stored().shape().equals(items.target().shape())) {
      return in -> PrimitiveArrays.read(in, plain.scalar());
    }
    return Readers.sequence(
        node, resolve(items, node.item(), messages.item()), !items.stored().sameAs(items.target()));
  }

  private ValueReader mapping(ShapeHistory history, Node.Mapping node, MismatchMessages messages) {
    ShapeHistory keyHistory = history.into(Shape.Mapping.class, Shape.Mapping::key);
    ValueReader keys = resolve(keyHistory, node.key(), messages.item());
    ValueReader values =
        resolve(
            history.into(Shape.Mapping.class, Shape.Mapping::value), node.value(), messages.item());
    return Readers.mapping(node, keys, values, !keyHistory.stored().sameAs(keyHistory.target()));
  }

  private ValueReader choice(
      ShapeHistory history, Shape.Choice stored, Node.Choice node, MismatchMessages messages) {
    List<String> names = variantsIn(history.target());
    resolution.mayChangeKeys |= !stored.names().equals(names);
    List<ValueReader> readers = new ArrayList<>();
    for (Shape.Variant variant : stored.variants()) {
      ShapeHistory.Followed followed = history.follow(variant, node.type(), declarations);
      String name = followed.name();
      if (followed.declared()) {
        resolution.usedDeclaration();
      }
      readers.add(
          name == null
              ? differs(
                  messages.missingVariant(
                      node.type(),
                      variant.name(),
                      history.possibleNewNames(variant.name(), names, Resolver::variantsIn)))
              : Readers.present(
                  variant.shape(),
                  resolve(
                      followed.history(),
                      node.variants().get(names.indexOf(name)),
                      messages.variant(name))));
    }
    return Readers.choice(readers);
  }

  private ValueReader custom(int version, Node.Custom node, MismatchMessages messages) {
    if (version > node.version()) {
      return differs(messages.newerCodec(node, version));
    }
    resolution.mayChangeKeys |= version != node.version();
    return in -> CustomCodecs.read(node, version, in);
  }
}
