package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.serialization.Key;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Bad input gets an exception that names the cause, and changes nothing. */
class BadInputTest extends StaffFixture {
  @Test
  void aDuplicateNamesTheIndexTheKeyAndTheElementInTheWay() {
    assertThatThrownBy(() -> staff.insert(DEE.withEmail("bob")))
        .isInstanceOfSatisfying(
            DuplicateKeyException.class,
            e ->
                assertThat(List.of(e.index(), e.key(), e.existing(), e.handle()))
                    .isEqualTo(List.of("email", "bob", BOB, bob)));
  }

  @Test
  void aDuplicateIsRefusedOnEveryWayIn() {
    Person rival = DEE.withEmail("bob");
    List<ThrowingCallable> ways =
        List.of(
            () -> staff.insert(rival),
            () -> staff.upsert(rival),
            () -> staff.replace(ADA.withEmail("bob")),
            () -> staff.modify(ada, p -> rival),
            () -> staff.by(byId).modify(1L, p -> rival),
            () -> staff.by(list).modify(0, p -> rival),
            () -> staff.all().modifyAll(p -> p.id() == 3 ? rival : p.withAge(0)),
            () -> staff.by(queue).add(Place.FIRST, rival),
            () -> staff.by(list).add(1, rival),
            () -> staff.load(Stream.of(new Person(9, "new", 1), rival)));
    ways.forEach(
        way -> assertRefused(DuplicateKeyException.class, way, "'staff'", "'email'", "\"bob\""));
  }

  @Test
  void aNullElementIsRefusedOnEveryWayIn() {
    List<ThrowingCallable> ways =
        List.of(
            () -> staff.insert(null),
            () -> staff.insertIfAbsent(null),
            () -> staff.upsert(null),
            () -> staff.replace(null),
            () -> staff.remove((Person) null),
            () -> staff.modify(ada, p -> null),
            () -> staff.all().modifyAll(p -> p.id() == 3 ? null : p.withAge(0)),
            () -> staff.by(list).add(0, null),
            () -> staff.load(Stream.of(DEE, null)));
    ways.forEach(way -> assertRefused(BadInputException.class, way, "'staff'", "null"));
  }

  @Test
  void aNullArgumentIsNamed() {
    assertRefused(() -> staff.by(null), "index is null");
    assertRefused(() -> staff.get(null), "handle is null");
    assertRefused(() -> staff.modify(ada, null), "function is null");
    assertRefused(() -> staff.by(queue).add(null, DEE), "place is null");
    assertRefused(() -> staff.by(queue).sort(null), "comparator is null");
    assertRefused(() -> staff.by(byAge).between(null, 3), "'age'", "null");
    assertRefused(() -> staff.by(byAge).lowerBound(null), "'age'", "null");
    assertRefused(() -> staff.all().moveTo(null), "table is null");
  }

  @Test
  void aNullPrimaryKeyIsRefusedEvenIfTheKeyIsNullable() {
    for (Key<String> key :
        List.of(Key.STRING, Key.STRING.nullable(), Key.STRING.descending().nullable())) {
      Table<Person> table =
          store.table("by " + key, Person.class, Index.primary("email", key, Person::email));
      assertRefused(
          BadInputException.class,
          () -> table.insert(DEE.withEmail(null)),
          "primary key",
          "null",
          "'email'");
      assertThat(table.size()).isZero();
    }
  }

  @Test
  void aKeyFunctionThatThrowsIsNamedAndLeavesTheOldElementInEveryIndex() {
    staff.addIndex(Index.ordered("share", Key.INT, p -> 1000 / p.age()));

    assertRefused(() -> staff.insert(DEE.withAge(0)), "'share'", "'staff'", "by zero");
    assertRefused(() -> staff.modify(bob, p -> new Person(7, "new", 0)), "'share'");
    assertRefused(() -> staff.all().modifyAll(p -> p.withAge(3 - (int) p.id())), "'share'");
    assertThatThrownBy(() -> staff.insert(DEE.withAge(0)))
        .hasCauseInstanceOf(ArithmeticException.class);
  }

  @Test
  void aKeyFunctionMayNotCallTheStore() {
    staff.addIndex(Index.ordered("nosy", Key.LONG, p -> p.id() == DEE.id() ? staff.size() : 0));

    assertRefused(() -> staff.insert(DEE), "'nosy'", "element alone");
  }

  @Test
  void whatAUsersFunctionThrowsComesOutAsItIs() {
    UnaryOperator<Person> failing =
        p -> {
          if (p.id() == 3) {
            throw new IllegalStateException("mine");
          }
          return p.withAge(p.age() + 1);
        };
    List<ThrowingCallable> ways =
        List.of(
            () -> staff.modify(cy, failing),
            () -> staff.all().modifyAll(failing),
            () -> staff.all().filter(p -> failing.apply(p) != null).removeAll(),
            () -> staff.by(list).sort((a, b) -> failing.apply(b).age() - failing.apply(a).age()),
            () -> staff.by(list).removeAdjacentDuplicates((a, b) -> failing.apply(b) != null),
            () -> staff.load(Stream.of(DEE, CY).map(failing)));
    ways.forEach(way -> assertRefused(IllegalStateException.class, way, "mine"));
  }

  @Test
  void aModifyFunctionMayNotWrite() {
    assertRefused(() -> staff.modify(ada, p -> staff.remove(bob)), "Cannot write", "modify");
  }

  @Test
  void anIndexOfAnotherTableIsRefusedEvenUnderTheSameName() {
    var lookalike = Index.ranked("age", Key.INT, Person::age);
    store.table("other", Person.class, lookalike);

    assertRefused(() -> staff.by(lookalike), "'age'", "not an index of table 'staff'");
  }

  @Test
  @SuppressWarnings("unchecked") // It gets past the compiler on purpose.
  void anElementOrAKeyOfTheWrongTypeIsRefused() {
    Table<Object> table = (Table<Object>) (Table<?>) staff;
    var emails = (UniqueView<Person, Object>) (UniqueView<Person, ?>) staff.by(byEmail);

    assertRefused(() -> table.insert("text"), "'staff'", "java.lang.String");
    assertRefused(() -> emails.equalTo(5), "'email'", "Integer");
    assertRefused(() -> emails.get(5), "'email'", "Integer");
    assertRefused(() -> emails.remove(5), "'email'", "Integer");
  }

  @Test
  void aPositionOutOfRangeIsNamedWithTheSize() {
    RandomAccessView<Person> view = staff.by(list);
    for (long position : new long[] {-1, 4, Long.MIN_VALUE, Long.MAX_VALUE, 1L << 32}) {
      List<ThrowingCallable> ways =
          List.of(
              () -> view.get(position),
              () -> view.add(position, DEE),
              () -> view.remove(position),
              () -> view.modify(position, p -> DEE),
              () -> view.move(position, 0),
              () -> view.move(0, position));
      ways.forEach(
          way ->
              assertRefused(
                  IndexOutOfBoundsException.class,
                  way,
                  "Position " + position,
                  "'list'",
                  "3 elements"));
    }
    assertRefused(IndexOutOfBoundsException.class, () -> view.get(3), "Position 3");
    assertRefused(IndexOutOfBoundsException.class, () -> staff.by(byAge).nth(-1), "Position -1");
    assertThat(staff.by(byAge).nth(Long.MAX_VALUE)).isEmpty();
  }

  @Test
  void aHandleWhoseElementIsGoneIsRefused() {
    Handle gone = staff.insert(DEE);
    staff.remove(gone);

    assertThat(staff.get(gone)).isEmpty();
    usesOf(gone).forEach(use -> assertRefused(use, "removed", "'staff'"));
  }

  @Test
  void aHandleOfAnotherTableIsRefused() {
    Handle foreign = open("other").insert(ADA);

    assertRefused(BadInputException.class, () -> staff.get(foreign), "another table");
    usesOf(foreign)
        .forEach(use -> assertRefused(BadInputException.class, use, "another table", "'staff'"));
  }

  private List<ThrowingCallable> usesOf(Handle handle) {
    return List.of(
        () -> staff.modify(handle, p -> p),
        () -> staff.remove(handle),
        () -> staff.by(byAge).from(handle),
        () -> staff.by(queue).upTo(handle),
        () -> staff.by(byAge).positionOf(handle),
        () -> staff.by(list).positionOf(handle),
        () -> staff.by(queue).add(Place.before(handle), DEE),
        () -> staff.by(queue).move(handle, Place.FIRST),
        () -> staff.by(queue).move(ada, Place.after(handle)),
        () -> staff.by(queue).move(staff.all(), Place.after(handle)),
        () -> staff.by(queue).rearrange(List.of(cy, bob, handle)));
  }

  @Test
  void anElementThatAnIndexLeavesOutHasNoPositionThere() {
    var seniors = Index.ranked("seniors", Key.INT, Person::age).where(p -> p.age() > 40);
    staff.addIndex(seniors);

    assertRefused(() -> staff.by(seniors).positionOf(bob), "'seniors'", "leaves out");
  }

  @Test
  void textThatIsNoHandleIsRefused() {
    String whole = ada.toString();
    for (String text :
        List.of("", "not a handle", whole.substring(0, whole.length() - 2), whole + "AA")) {
      assertRefused(() -> Handle.parse(text), "is not a handle");
    }
  }

  @Test
  void aPermutationThatIsNotOneIsRefused() {
    SequencedView<Person> view = staff.by(list);

    assertRefused(() -> view.rearrange(List.of(cy, bob)), "2 handles for 3 elements");
    assertRefused(() -> view.rearrange(List.of(cy, bob, ada, ada)), "4 handles for 3 elements");
    assertRefused(() -> view.rearrange(List.of(cy, bob, cy)), "no permutation", "twice");
    assertRefused(() -> view.rearrange(Arrays.asList(cy, bob, null)), "handle is null");
  }

  @Test
  void aSelectionMovesOnlyToAnotherTableOfItsStore() {
    assertRefused(() -> staff.all().moveTo(staff), "another table");
    try (Store second = Store.open(temp.resolve("second"), Durability.NONE)) {
      Table<Person> abroad = second.table("staff", Person.class, byId);
      assertRefused(() -> staff.all().moveTo(abroad), "of its store");
    }
  }

  @Test
  void aSelectionOfAnotherTableCannotBeArranged() {
    Table<Person> other = open("other");
    other.insert(CY);

    assertRefused(() -> staff.by(queue).move(other.all(), Place.FIRST), "'staff'", "'other'");
  }

  @Test
  void everythingThatCameFromAClosedStoreSaysThatItIsClosed() {
    Store closed = store;
    Table<Person> table = staff;
    Selection<Person> all = table.by(byAge).all();
    reopen();
    staff = open("staff");

    List<ThrowingCallable> calls =
        List.of(
            table::size,
            table::clear,
            all::toList,
            closed::verify,
            closed::stats,
            () -> all.iterator().next(),
            () -> table.insert(DEE),
            () -> table.load(Stream.of(DEE)),
            () -> table.by(byId).get(1L),
            () -> closed.read(() -> {}),
            () -> closed.write(() -> {}),
            () -> closed.writeAsync(() -> {}).join(),
            () -> closed.table("new", Person.class));
    calls.forEach(call -> assertRefused(call, "closed", directory.getFileName().toString()));
  }
}
