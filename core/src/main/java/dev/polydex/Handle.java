package dev.polydex;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.polydex.internal.bytes.Packer;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.message.Text;
import org.jspecify.annotations.Nullable;

/**
 * The identity of one element, even among equal ones. It survives any modify, reordering, migration
 * and restart, and never comes to mean another element. It holds no resource. Only a handle whose
 * insert was rolled back must not be kept past a restart.
 *
 * <p>Jackson writes it as its {@linkplain #toString text}, and reads it back with {@link #valueOf}.
 */
public final class Handle {
  private static final int VERSION = 2;

  final Ref ref;

  Handle(Ref ref) {
    this.ref = ref;
  }

  /**
   * {@return the handle whose {@link #toString} this is}
   *
   * @param text a handle as text
   * @throws BadInputException if it is not one
   */
  public static Handle parse(String text) {
    Arguments.notNull(text, "handle");
    return ExceptionTranslator.translating(
        () -> {
          Unpacker in =
              Unpacker.ofToken(text, () -> Fault.badInput(Text.show(text) + " is not a handle."));
          in.require(in.number() == VERSION);
          Handle handle = new Handle(new Ref(in.id(), in.number(), in.bytes()));
          in.end();
          return handle;
        });
  }

  /**
   * {@return the same as {@link #parse}} Jackson, Spring and Jakarta REST look for this name.
   *
   * @param text a handle as text
   * @throws BadInputException if it is not one
   */
  public static Handle valueOf(String text) {
    return parse(text);
  }

  static Ref refOf(@Nullable Handle handle) {
    return Arguments.notNull(handle, "handle").ref;
  }

  /** {@return whether the other is a handle of the same element} */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Handle handle
        && ref.table() == handle.ref.table()
        && ref.serial() == handle.ref.serial();
  }

  @Override
  public int hashCode() {
    return Long.hashCode(ref.table() + ref.serial());
  }

  /**
   * {@return URL-safe text for {@link #parse}} The element's primary key can be read from it. If
   * that key changes, equal handles can have different texts.
   */
  @JsonValue // A JVM without Jackson ignores it.
  @Override
  public String toString() {
    return new Packer()
        .number(VERSION)
        .id(ref.table())
        .number(ref.serial())
        .bytes(ref.rowKey())
        .token();
  }
}
