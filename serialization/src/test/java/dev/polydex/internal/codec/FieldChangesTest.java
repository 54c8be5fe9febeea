package dev.polydex.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.serialization.Schema;
import java.net.URI;
import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SuppressWarnings("ArrayRecordComponent")
class FieldChangesTest {
  record Person(String name, int age) {}

  private final Stored ada = Stored.of(new Person("Ada", 36));

  /** The flags of a reading, by name, so that one assertion covers all three. */
  static List<String> flags(Reading<?> reading) {
    return Stream.of(
            reading.isCurrent() ? "current" : "",
            reading.usesDeclarations() ? "declared" : "",
            reading.mayChangeKeys() ? "keys" : "")
        .filter(flag -> !flag.isEmpty())
        .toList();
  }

  @Test
  void aNewTableHasALayoutToStore() {
    assertThat(flags(new Stored().open(Schema.of(Person.class)))).isEmpty();
  }

  @Test
  void aRenamedClassOrANewDefaultIsNoChange() {
    record Human(String name, int age) {}
    Schema<Human> schema = Schema.of(Human.class).defaultValue(Human.class, "age", 1);

    assertThat(ada.read(schema)).containsExactly(new Human("Ada", 36));
    assertThat(flags(ada.open(schema))).containsExactly("current");
  }

  @Test
  void addedFieldsAreZeroNullOrEmptyAndOrderDoesNotMatter() {
    record More(
        double d,
        int age,
        Long box,
        String text,
        Person friend,
        DayOfWeek day,
        Optional<String> optional,
        List<String> list,
        Set<String> set,
        Map<String, String> map,
        int[] array,
        boolean flag,
        String name) {}

    assertThat(ada.read(More.class).get(0))
        .usingRecursiveComparison()
        .isEqualTo(
            new More(
                0,
                36,
                null,
                null,
                null,
                null,
                Optional.empty(),
                List.of(),
                Set.of(),
                Map.of(),
                new int[0],
                false,
                "Ada"));
    assertThat(flags(ada.open(Schema.of(More.class)))).isEmpty();
  }

  @Test
  void numbersWidenAlsoInsideContainers() {
    record Narrow(
        byte a,
        short b,
        int c,
        float d,
        int e,
        Integer f,
        List<Integer> g,
        Map<Short, Float> h,
        byte[] i,
        int[] j) {}
    record Wide(
        short a,
        long b,
        Long c,
        double d,
        Integer e,
        Long f,
        List<Long> g,
        Map<Integer, Double> h,
        int[] i,
        Integer[] j) {}
    Stored stored =
        Stored.of(
            new Narrow(
                (byte) -1,
                (short) -2,
                -3,
                0.1f,
                5,
                null,
                Arrays.asList(7, null),
                Map.of((short) 8, 9f),
                new byte[] {-10},
                new int[] {11}));

    assertThat(stored.read(Wide.class).get(0))
        .usingRecursiveComparison()
        .isEqualTo(
            new Wide(
                (short) -1,
                -2,
                -3L,
                0.1f,
                5,
                null,
                Arrays.asList(7L, null),
                Map.of(8, 9.0),
                new int[] {-10},
                new Integer[] {11}));
    assertThat(flags(stored.open(Schema.of(Wide.class)))).containsExactly("keys");
  }

  @Test
  void oldElementsKeepTheDefaultThatWasFirstStored() {
    record Graded(String name, int age, int grade, List<String> tags) {}
    Schema<Graded> plain = Schema.of(Graded.class);
    ada.add(
        plain
            .defaultValue(Graded.class, "grade", 5)
            .defaultValue(Graded.class, "tags", List.of("old")),
        new Graded("Bo", 1, 2, null));

    for (Schema<Graded> later : List.of(plain, plain.defaultValue(Graded.class, "grade", 9))) {
      assertThat(ada.read(later))
          .containsExactly(new Graded("Ada", 36, 5, List.of("old")), new Graded("Bo", 1, 2, null));
    }
  }

  @Test
  void aDefaultDeclaredTooLateDoesNotChangeOldElements() {
    record Graded(String name, int age, int grade) {}
    record Boxed(String name, int age, Long grade) {}
    ada.add(Schema.of(Graded.class), new Graded("Bo", 1, 2));

    assertThat(ada.read(Schema.of(Boxed.class).defaultValue(Boxed.class, "grade", 9L)))
        .containsExactly(new Boxed("Ada", 36, 0L), new Boxed("Bo", 1, 2L));
  }

  @Test
  void elementsDoNotShareAMutableDefault() {
    record Tagged(String name, int age, List<String> tags) {}
    ada.add(Schema.of(Person.class), new Person("Bo", 1));
    List<Tagged> read =
        ada.read(Schema.of(Tagged.class).defaultValue(Tagged.class, "tags", List.of("a")));
    read.get(0).tags.clear();

    assertThat(read.get(1).tags).containsExactly("a");
  }

  @Test
  void eachUseOfARecordKeepsItsOwnDefault() {
    record A(String name, int age, int zip) {}
    record B(String name, int age, int zip) {}
    record V1(Person home, Person work) {}
    record V2(A home, B work) {}
    record V3(A home, A work) {}
    Stored stored = Stored.of(new V1(new Person("h", 1), new Person("w", 2)));
    stored.add(
        Schema.of(V2.class).defaultValue(A.class, "zip", 10).defaultValue(B.class, "zip", 20),
        new V2(null, null));

    assertThat(stored.read(V3.class).get(0))
        .isEqualTo(new V3(new A("h", 1, 10), new A("w", 2, 20)));
  }

  @Test
  void aRecordGoesThroughFiveVersions() {
    record Home(String city) {}
    record Address(int zip, String city) {}
    record V2(int age, String name, Home home) {}
    record V3(long age, String name, Address home) {}
    record V4(Long age, String name, Address home, List<V4> children) {}
    record V5(Long years, Address home, List<V5> children) {}
    ada.add(
            Schema.of(V2.class).defaultValue(V2.class, "home", new Home("London")),
            new V2(2, "b", new Home("Oslo")))
        .add(
            Schema.of(V3.class).defaultValue(Address.class, "zip", 99),
            new V3(3, "c", new Address(3, "Rome")))
        .add(Schema.of(V4.class), new V4(null, "d", null, List.of(new V4(5L, "e", null, null))));

    assertThat(
            ada.read(
                Schema.of(V5.class).renamed(V5.class, "age", "years").removed(V5.class, "name")))
        .containsExactly(
            new V5(36L, new Address(99, "London"), List.of()),
            new V5(2L, new Address(99, "Oslo"), List.of()),
            new V5(3L, new Address(3, "Rome"), List.of()),
            new V5(null, null, List.of(new V5(5L, null, null))));
  }

  @Test
  void everyUndeclaredDifferenceIsListedWithItsCall() {
    record Old(Person lead, List<Person> crew, Long budget, List<String> tags, long big) {}
    record Member(String fullName, String age) {}
    record Team(Member lead, Set<Member> crew, long budget, Set<String> tags, int big) {}
    Stored stored = Stored.of(new Old(null, null, null, null, 0));

    assertThatThrownBy(() -> stored.read(Team.class))
        .isInstanceOf(LayoutMismatchException.class)
        .hasMessage(
            """
            Team does not match the stored elements:
              - Team.lead: the stored field name is not in Member. \
            Declare .renamed(Member.class, "name", "fullName"), \
            or .removed(Member.class, "name") to discard its values.
              - Team.lead.age was stored as int and is now String. \
            Declare .retyped(Member.class, "age", int.class, convert).
              - Team.crew was stored as List<record(name, age)> and is now Set<record(fullName, age)>. \
            This needs a migration.
              - Team.budget was stored as Long and is now long. \
            Declare .retyped(Team.class, "budget", Long.class, convert).
              - Team.tags was stored as List<String> and is now Set<String>. \
            Declare .retyped(Team.class, "tags", List.class, convert).
              - Team.big was stored as long and is now int. \
            Declare .retyped(Team.class, "big", long.class, convert).\
            """);
    assertThatThrownBy(() -> ada.read(String.class)).hasMessageContaining("This needs a migration");
  }

  sealed interface Paid1 {
    record Cash() implements Paid1 {}
  }

  sealed interface Paid2 {
    record Cash() implements Paid2 {}

    record Card(int digits) implements Paid2 {}
  }

  sealed interface Paid3 {
    record Coins(long count) implements Paid3 {}

    record Card(int digits) implements Paid3 {}
  }

  @Test
  void aNameThatWasStoredBesideAVanishedOneIsNotOfferedAsItsNewName() {
    enum Size1 {
      SMALL
    }
    enum Size2 {
      SMALL,
      LARGE
    }
    enum Size3 {
      TINY,
      LARGE
    }
    record First(String email, Size1 size, Paid1 paid) {}
    record Second(String email, Size2 size, Paid2 paid, String note) {}
    record Third(String buyer, Size3 size, Paid3 paid, String note) {}
    Stored stored =
        Stored.of(new First("a", null, null))
            .add(Schema.of(Second.class), new Second("b", null, null, "kept"));

    assertThatThrownBy(() -> stored.read(Third.class))
        .hasMessage(
            """
            Third does not match the stored elements:
              - Third: the stored field email is not in Third. \
            Declare .renamed(Third.class, "email", "buyer"), \
            or .removed(Third.class, "email") to discard its values.
              - Third.size: the stored constant SMALL is not in Size3. \
            Declare .renamed(Size3.class, "SMALL", "TINY"), \
            or .removedConstant(Size3.class, "SMALL", replacement).
              - Third.paid: the stored variant Cash is not in Paid3. \
            Declare .renamed(Paid3.class, "Cash", "Coins"), or use a migration.\
            """);
  }

  @Test
  void aRemovedFieldOfAnyTypeIsSkippedWithoutItsClasses() {
    record Old(int before, Samples.Everything gone, int after) {}
    record Kept(int before, int after) {}
    Stored stored =
        new Stored()
            .add(
                Schema.of(Old.class).codec(URI.class, new UriCodec()),
                new Old(1, new Samples(4).everything(), 2));
    Schema<Kept> schema = Schema.of(Kept.class).removed(Kept.class, "gone");

    assertThat(stored.read(schema)).containsExactly(new Kept(1, 2));
    assertThat(flags(stored.open(schema))).containsExactly("declared", "keys");
  }

  @Test
  void renamesChainAndFreeTheOldName() {
    record Titled(String title, int age, String name) {}
    Schema<Titled> schema =
        Schema.of(Titled.class)
            .renamed(Titled.class, "name", "label")
            .renamed(Titled.class, "label", "title");

    assertThat(ada.read(schema)).containsExactly(new Titled("Ada", 36, null));
  }

  @Test
  void twoFieldsCannotBeRenamedToOne() {
    record One(String all) {}
    Schema<One> schema =
        Schema.of(One.class).renamed(One.class, "name", "all").renamed(One.class, "age", "all");

    assertThatThrownBy(() -> ada.open(schema))
        .hasMessageContaining("name and age are both renamed to all");
  }

  @Test
  void staleDeclarationsDoNothing() {
    Schema<Person> schema =
        Schema.of(Person.class)
            .renamed(Person.class, "age", "name")
            .renamed(Person.class, "nick", "name")
            .removed(Person.class, "age")
            .removed(Person.class, "height")
            .retyped(Person.class, "age", long.class, old -> -1)
            .retyped(Person.class, "name", URI.class, old -> "wrong");

    assertThat(ada.read(schema)).containsExactly(new Person("Ada", 36));
    assertThat(flags(ada.open(schema))).containsExactly("current");
  }

  @Test
  void retypedFieldsAreConverted() {
    record Old(String n, Long missing, List<String> tags, DayOfWeek day, Person who, int seconds) {}
    record Next(int number, long missing, Set<String> tags, String day, String who, long seconds) {}
    Stored stored =
        Stored.of(
            new Old("12", null, List.of("a", "a"), DayOfWeek.MONDAY, new Person("Ada", 36), 2));
    Schema<Next> schema =
        Schema.of(Next.class)
            .renamed(Next.class, "n", "number")
            .retyped(Next.class, "number", String.class, Integer::parseInt)
            .retyped(Next.class, "missing", Long.class, old -> old == null ? -1L : old)
            .retyped(Next.class, "tags", List.class, old -> Set.copyOf((List<?>) old))
            .retyped(Next.class, "day", String.class, name -> name)
            .retyped(Next.class, "who", Person.class, Person::name)
            .retyped(Next.class, "seconds", int.class, old -> old * 1000L);

    assertThat(stored.read(schema))
        .containsExactly(new Next(12, -1, Set.of("a"), "MONDAY", "Ada", 2000));
  }

  record OldTree(OldKids kids) {}

  record OldKids(List<OldTree> all) {}

  record Tree(List<Tree> kids) {}

  record Kids(List<Tree> all) {}

  @Test
  void anOldTypeMayLeadBackToTheRetypedField() {
    Stored stored =
        Stored.of(new OldTree(new OldKids(List.of(new OldTree(new OldKids(List.of()))))));

    assertThat(
            stored.read(Schema.of(Tree.class).retyped(Tree.class, "kids", Kids.class, Kids::all)))
        .containsExactly(new Tree(List.of(new Tree(List.of()))));
  }

  @Test
  void aStaleConversionOfAListDoesNotCatchALaterWidening() {
    record Ints(List<Integer> all) {}
    record Longs(List<Long> all) {}
    Schema<Longs> schema =
        Schema.of(Longs.class).retyped(Longs.class, "all", List.class, old -> List.of());

    assertThat(Stored.of(new Ints(List.of(1))).read(schema))
        .containsExactly(new Longs(List.of(1L)));
  }

  @Test
  void aFailedConversionNamesTheField() {
    record Numbered(int name, int age) {}
    Schema<Numbered> schema = Schema.of(Numbered.class);

    assertThatThrownBy(
            () -> ada.read(schema.retyped(Numbered.class, "name", String.class, Integer::parseInt)))
        .hasMessageStartingWith("Numbered.name: the function given to Schema.retyped threw")
        .hasCauseInstanceOf(NumberFormatException.class);
    assertThatThrownBy(
            () -> ada.read(schema.retyped(Numbered.class, "name", String.class, old -> 1L)))
        .hasMessageContainingAll(
            "Numbered.name", "expected java.lang.Integer but found java.lang.Long");
  }
}
