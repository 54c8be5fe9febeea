package dev.polydex.internal.codec.resolve;

import dev.polydex.internal.codec.layout.Shape;
import dev.polydex.internal.codec.layout.ShapeInLayout;
import dev.polydex.internal.codec.type.Declarations;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One value's place in successive layouts: first the layout that wrote the bytes, last that of the
 * class which is to receive them. Those between tell what an added field's default was, and what a
 * variant was called meanwhile.
 */
public record ShapeHistory(List<ShapeInLayout> places) {
  public ShapeInLayout stored() {
    return places.get(0);
  }

  ShapeInLayout target() {
    return places.get(places.size() - 1);
  }

  /** Drops the null flags, and the places that hold another kind of shape than the stored one. */
  public ShapeHistory present() {
    Class<?> kind = stored().present().shape().getClass();
    return new ShapeHistory(
        places.stream()
            .map(ShapeInLayout::present)
            .filter(p -> kind.isInstance(p.shape()))
            .toList());
  }

  <S extends Shape> ShapeHistory into(Class<S> kind, Function<S, Shape> part) {
    return new ShapeHistory(
        places.stream().map(p -> p.at(part.apply(kind.cast(p.shape())))).toList());
  }

  /** Whether a layout before the target had this shape here, null flags aside. */
  boolean hasBeen(ShapeInLayout former) {
    return places.subList(0, Math.max(1, places.size() - 1)).stream()
        .anyMatch(place -> place.present().sameAs(former.present()));
  }

  /** Those of the present names that a vanished one could have become, as no layout had both. */
  List<String> possibleNewNames(
      String vanished, List<String> present, Function<ShapeInLayout, List<String>> namesIn) {
    List<String> possible = new ArrayList<>(present);
    places.stream().map(namesIn).filter(had -> had.contains(vanished)).forEach(possible::removeAll);
    return possible;
  }

  /** This history with another target. */
  ShapeHistory endingAt(ShapeInLayout target) {
    List<ShapeInLayout> result = new ArrayList<>(places.subList(0, Math.max(1, places.size() - 1)));
    result.add(target);
    return new ShapeHistory(result);
  }

  /**
   * Follows a stored variant from layout to layout. The history ends at the target only if the
   * target still has the variant.
   */
  Followed follow(Shape.Variant stored, Class<?> owner, Declarations declarations) {
    List<ShapeInLayout> result = new ArrayList<>(List.of(stored().at(stored.shape())));
    ShapeInLayout from = stored();
    Shape.Variant variant = stored;
    boolean declared = false;
    boolean found = true;
    for (ShapeInLayout to : places.subList(1, places.size())) {
      UnaryOperator<String> rename = renaming(from, to, owner, declarations);
      String name = rename.apply(variant.name());
      declared |= !name.equals(variant.name());
      int index = choice(to).names().indexOf(name);
      Shape.Variant next =
          index >= 0 ? choice(to).variants().get(index) : lookalike(from, variant, to, rename);
      found = next != null;
      if (next != null) {
        from = to;
        variant = next;
        result.add(to.at(next.shape()));
      }
    }
    return new Followed(found ? variant.name() : null, new ShapeHistory(result), declared);
  }

  /** A variant's name in the target, if it has one, and whether it took a declaration to find. */
  record Followed(@Nullable String name, ShapeHistory history, boolean declared) {}

  private static UnaryOperator<String> renaming(
      ShapeInLayout from, ShapeInLayout to, Class<?> owner, Declarations declarations) {
    return name -> declarations.rename(owner, name, choice(from).names(), choice(to).names());
  }

  /** The one new variant that has the shape of a vanished one, if no other such has vanished. */
  private static Shape.@Nullable Variant lookalike(
      ShapeInLayout from, Shape.Variant vanished, ShapeInLayout to, UnaryOperator<String> rename) {
    List<String> kept = choice(from).names().stream().map(rename).toList();
    List<Shape.Variant> candidates =
        choice(to).variants().stream()
            .filter(
                v -> !kept.contains(v.name()) && from.sameParts(vanished.shape(), to, v.shape()))
            .toList();
    if (candidates.size() != 1) {
      return null;
    }
    long claims =
        choice(from).variants().stream()
            .filter(v -> !choice(to).names().contains(rename.apply(v.name())))
            .filter(v -> from.sameParts(v.shape(), to, candidates.get(0).shape()))
            .count();
    return claims == 1 ? candidates.get(0) : null;
  }

  private static Shape.Choice choice(ShapeInLayout place) {
    return (Shape.Choice) place.shape();
  }
}
