package dev.polydex.internal.codec.resolve;

import dev.polydex.internal.codec.binary.ValueReader;
import dev.polydex.internal.codec.bytecode.InitialValue;
import dev.polydex.internal.codec.layout.Blob;
import dev.polydex.internal.codec.layout.Layout;
import dev.polydex.internal.codec.layout.Shape;
import dev.polydex.internal.codec.layout.ShapeInLayout;
import dev.polydex.internal.codec.layout.Skipper;
import dev.polydex.internal.codec.read.RecordReader;
import dev.polydex.internal.codec.reflect.FieldHandles;
import dev.polydex.internal.codec.scalar.ScalarType;
import dev.polydex.internal.codec.type.Declarations;
import dev.polydex.internal.codec.type.Node;
import dev.polydex.internal.schema.Declaration;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Matches a stored record's fields to a class's by name, and builds the reader. */
final class RecordResolver {
  private final Resolver resolver;
  private final Declarations declarations;
  private final Resolution resolution;
  private final ShapeHistory history;
  private final Node.Struct struct;
  private final MismatchMessages messages;
  private final List<String> names;

  RecordResolver(
      Resolver resolver, ShapeHistory history, Node.Struct struct, MismatchMessages messages) {
    this.resolver = resolver;
    this.declarations = resolver.declarations();
    this.resolution = resolver.resolution();
    this.history = history;
    this.struct = struct;
    this.messages = messages;
    this.names = history.target().fieldNames();
  }

  ValueReader resolve() {
    RecordReader reader = new RecordReader(struct.type());
    RecordReader known =
        resolution.records.putIfAbsent(new Resolution.Match(history, struct), reader);
    if (known != null) {
      return known;
    }
    List<RecordReader.Step> steps = new ArrayList<>();
    Map<String, String> sources = new HashMap<>();
    for (Shape.Field stored : history.stored().fields()) {
      String name = presentName(history.stored(), stored);
      String other = sources.putIfAbsent(name, stored.name());
      if (!names.contains(name)) {
        steps.add(dropped(stored, name));
      } else if (other != null) {
        resolution.differences.add(messages.merged(struct.type(), other, stored.name(), name));
      } else {
        if (!name.equals(stored.name())) {
          resolution.usedDeclaration();
        }
        steps.add(kept(name));
      }
    }
    for (String name : names) {
      if (!sources.containsKey(name)) {
        steps.add(added(name));
      }
    }
    if (resolution.differences.isEmpty()) {
      reader.link(struct.model.instantiator(), steps);
    }
    return reader;
  }

  private String presentName(ShapeInLayout record, Shape.Field field) {
    return declarations.rename(struct.type(), field.name(), record.fieldNames(), names);
  }

  private Optional<Shape.Field> fieldIn(ShapeInLayout record, String name) {
    return record.fields().stream().filter(f -> presentName(record, f).equals(name)).findFirst();
  }

  /** A field's places, from the first layout that has it. */
  private ShapeHistory historyOf(String name) {
    return new ShapeHistory(
        history.places().stream()
            .flatMap(record -> fieldIn(record, name).map(f -> record.at(f.shape())).stream())
            .toList());
  }

  private RecordReader.Step dropped(Shape.Field stored, String name) {
    resolution.usedDeclaration();
    if (!declarations.isRemoved(struct.type(), name)) {
      List<String> added =
          history.possibleNewNames(
              name,
              names,
              record -> record.fields().stream().map(f -> presentName(record, f)).toList());
      resolution.differences.add(messages.missingField(struct.type(), stored.name(), added));
    }
    Layout layout = history.stored().layout();
    MethodHandle skip =
        FieldHandles.reading(
            in -> {
              Skipper.skip(layout, stored.shape(), in);
              return null;
            });
    return new RecordReader.Step(stored.name(), RecordReader.NO_PARAMETER, skip);
  }

  private RecordReader.Step kept(String name) {
    ShapeHistory field = historyOf(name);
    ValueReader reader = readerOf(name, field);
    int parameter = names.indexOf(name);
    // The commonest fields are read by a direct call, which the handle widens if it has to.
    if (field.stored().shape() instanceof Shape.Plain plain
        && struct.fields.get(parameter).node() instanceof Node.Plain now
        && (now.scalar() == ScalarType.STRING || now.type().isPrimitive())
        && declarations.retypings(struct.type(), name).isEmpty()
        && resolution.differences.isEmpty()) {
      return new RecordReader.Step(name, parameter, FieldHandles.reading(plain.scalar().type()));
    }
    return new RecordReader.Step(name, parameter, FieldHandles.reading(reader));
  }

  /** An added field has the default of the first layout with that field, in that layout's shape. */
  private RecordReader.Step added(String name) {
    Shape.Field first =
        history.places().stream()
            .flatMap(record -> fieldIn(record, name).stream())
            .findFirst()
            .orElseThrow();
    Blob bytes = Objects.requireNonNullElseGet(first.defaultValue(), () -> first.shape().blank());
    Node.Field field = struct.fields.get(names.indexOf(name));
    if (first.defaultValue() == null && historyOf(name).places().size() == 1) {
      requireBlankFits(field, first.shape());
    }
    ValueReader reader = readerOf(name, historyOf(name));
    boolean immutable =
        history.stored().at(first.shape()).present().shape() instanceof Shape.Plain plain
            && !plain.scalar().isMutable()
            && !(field.node() instanceof Node.Converted)
            && declarations.retypings(struct.type(), name).isEmpty();
    if (immutable && resolution.differences.isEmpty()) {
      Object value = reader.read(bytes.open());
      return new RecordReader.Step(name, names.indexOf(name), FieldHandles.reading(in -> value));
    }
    return new RecordReader.Step(
        name, names.indexOf(name), FieldHandles.reading(in -> reader.read(bytes.open())));
  }

  /** For a field that no stored layout has, and whose class would not give it zero or null. */
  private void requireBlankFits(Node.Field field, Shape shape) {
    InitialValue initial = field.property().initial();
    if (initial instanceof InitialValue.Computed) {
      resolution.differences.add(
          messages.needsDefault(
              struct.type(), field.name(), "its initial value is not a constant"));
    } else if (initial instanceof InitialValue.Required && !shape.isContainer()) {
      resolution.differences.add(
          messages.needsDefault(struct.type(), field.name(), "it cannot be null"));
    }
  }

  private ValueReader readerOf(String name, ShapeHistory field) {
    Node node = struct.fields.get(names.indexOf(name)).node();
    MismatchMessages at = messages.field(struct.type(), name, field.stored().shape());
    List<Declaration.Retyped> retypings = declarations.retypings(struct.type(), name);
    return retypings.isEmpty()
        ? resolver.resolve(field, node, at)
        : new Retyping(resolver, field, node, at).resolve(retypings);
  }
}
